/* Edit-distance alignment of a read to a draft by furthest-reaching diagonals (Ukkonen, Information
 * and Control 64, 1985): O(n + d²) for d edits. Diagonals that fall far behind are dropped, so the
 * alignment is nearly always, not always, the shortest.
 *
 * An alignment ends with whichever sequence ends first, since either may be cut short or run on.
 * Every gap is put as late as it can go, so reads that share an error agree on where it is. */
#ifndef SC_POOL_ALIGN_H
#define SC_POOL_ALIGN_H

#include "strand.h"

enum {
    SC_ALIGN_MAX_EDITS = SC_READ_MAX_LENGTH / 3,
    SC_ALIGN_MAX_PLAY = 128,
    SC_ALIGN_DIAGONALS = 2 * (SC_ALIGN_MAX_EDITS + SC_ALIGN_MAX_PLAY + 2) + 1,
};

typedef struct {
    size_t n;
    uint8_t bases[SC_READ_MAX_LENGTH + 8]; /* a word may be loaded from the end */
} sc_sequence;

typedef enum { SC_SUBSTITUTED, SC_DELETED, SC_INSERTED } sc_edit_kind;

/* What the read has at draft position `at` or, if inserted, just before it. */
typedef struct {
    sc_edit_kind kind;
    int at;
    uint8_t base;
} sc_edit;

typedef struct {
    int edit_count;
    int draft_start, draft_end, read_end; /* the stretch that is aligned */
    sc_edit edits[SC_ALIGN_MAX_EDITS];    /* in order */
    int16_t reach[SC_ALIGN_MAX_EDITS + 1][SC_ALIGN_DIAGONALS];
} sc_alignment;

/* The read's first base lies at draft position `offset`, which may be negative, give or take
 * `play` ≤ SC_ALIGN_MAX_PLAY for free. Returns false, and early, unless the two overlap and are
 * more alike than chance allows. */
bool sc_align(const sc_sequence *draft, const sc_sequence *read, int offset, int play,
              sc_alignment *alignment);

#endif
