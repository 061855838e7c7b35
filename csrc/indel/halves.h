/* Lists of half-scripts, the two sides of the join in join.c.
 *
 * Only canonical halves are listed: those that align the two prefixes greedily from the right, and
 * insert where either edit would do. That loses no y, as greedy alignments are shortest. It means:
 *   - an inserted symbol differs from the symbol of x before it;
 *   - deletions come in blocks, each at the very start or after a kept symbol that it lacks.
 * So a half of k edits has at most 2^k spellings, however periodic x is, and few pairs of halves
 * undo each other. Those that do are told apart by spelling y out.
 *
 * A half is a shorter half and one more step, and its key is the XOR of theirs. Lists are split
 * into parts by some bits of their keys, so part v of a list is the union, over the steps, of
 * part v ^ part(step) of a shorter list. The longest lists are thus never stored: they are made and
 * joined a part at a time, in cache. */
#ifndef SC_INDEL_HALVES_H
#define SC_INDEL_HALVES_H

#include "indel/filter.h"
#include "indel/search.h"

enum {
    MAX_EDITS = SC_SEARCH_MAX_EPS, /* in one half */
    NO_EDIT = -1,                  /* the `end` of the empty half, which any step may follow */
};

/* The word x that the halves edit, and how their lists are split. */
typedef struct {
    const sc_residue *residue;
    const uint64_t *weights; /* the residue's, each through sc_spread */
    const uint8_t *word;
    int length;
    size_t parts;
    double cells; /* that the join's filter needs for one part */
} sc_subject;

typedef struct {
    int16_t end;     /* symbols of x used up once this edit is made */
    uint8_t deleted; /* the length of a deleted block, or 0 for an insertion */
    uint8_t symbol;  /* the one inserted */
} edit;

typedef struct {
    uint64_t key;
    uint32_t parent; /* the half before the last edit, as an index into its own list */
    edit last;
} half;

/* Every half with given numbers of deletions and insertions. Each part is sorted by `end`. */
typedef struct {
    buffer halves;
    buffer starts;        /* uint32_t: where each part starts, and where the last one ends */
    buffer ends, digests; /* int16_t, uint32_t: all of each half that the join's inner loops read */
} list;

typedef struct {
    const list *shorter;
    uint64_t key;
    int limit; /* it may follow the halves of `shorter` that end here or before */
    edit made;
} step;

/* The left or the right end of the word, with the lists that grow from it. */
typedef struct {
    bool mirrored;
    unsigned edits;
    int deletions, insertions; /* of the halves that `steps` completes */
    buffer word;               /* uint8_t: x, as read from this end */
    buffer sums;               /* uint64_t: for each shift, the residues of x's moved prefixes */
    buffer changes; /* uint16_t: for each shift, how many symbols of each prefix it changes */
    buffer weights; /* uint64_t: of each symbol at each place of y, and zeros around */
    buffer moves;   /* edit: each canonical one, in order of `end` */
    size_t move_count;
    buffer steps;
    size_t step_count;
    list lists[MAX_EDITS][MAX_EDITS];
} side;

static inline uint64_t *prefix_sums(const sc_subject *subject, const side *from, int shift) {
    return (uint64_t *)from->sums.data + (shift + (int)from->edits) * (subject->length + 1);
}

static inline uint16_t *prefix_changes(const sc_subject *subject, const side *from, int shift) {
    return (uint16_t *)from->changes.data + (shift + (int)from->edits) * (subject->length + 1);
}

/* Size the parts for a filter of halves with these counts. This affects only the
 * speed. */
void sc_choose_parts(sc_subject *subject, int deletions, int insertions);

/* Store every list that a half of `edits` edits, within these totals, can grow from. */
sc_status sc_prepare_side(const sc_subject *subject, side *from, int edits, int deletions,
                          int insertions);

/* List the last steps of the halves with these counts, in order of `end`. */
void sc_plan_steps(const sc_subject *subject, side *from, int deletions, int insertions);

/* Whether the symbols of y that a half decides differ from those of x, which is as long. */
bool sc_changes_word(const sc_subject *subject, const side *from, half current);

/* Writes the symbols of y that a half decides: from its end of the word to its last edit. */
void sc_spell(const sc_subject *subject, const side *from, half current, uint8_t *y);

void sc_free_side(side *from);

#endif
