/* Finds the strands that lie one or two edits from the start of a sequence, in O(length).
 *
 * An edit leaves the bases before it in place and moves those after it by at most one. So with
 * prefix sums of the checksum's weights for each shift, the residue after an edit costs O(1). For
 * two edits, the effects of every first edit go in a table that every second edit looks up.
 *
 * With about 7 · length edits to try and 24 check bits, a sequence of 150 bases that is further
 * from its strand still gets a false answer about once in 10^4 for one edit, and once in 15 for
 * two. Each check bit fewer doubles both. The caller must treat answers as guesses. */
#ifndef SC_POOL_REPAIR_H
#define SC_POOL_REPAIR_H

#include "align.h"

enum { SC_REPAIR_MAX_FOUND = 32, SC_REPAIR_TABLE_SIZE = 1 << 15 };

/* One edit, on the way from a sequence to a strand. */
typedef struct {
    int16_t at;  /* in the strand */
    int8_t step; /* 0: a base is replaced; -1: one is put in; 1: one is left out */
    uint8_t base;
} sc_mend;

typedef struct {
    size_t count;
    sc_sequence found[SC_REPAIR_MAX_FOUND]; /* distinct, and turned the same way as the input */

    uint8_t bases[SC_STRAND_MAX_LENGTH + 4];
    uint32_t prefix[5][SC_STRAND_MAX_LENGTH + 1];
    struct {
        uint64_t key; /* zero in an empty slot */
        sc_mend mend;
    } table[SC_REPAIR_TABLE_SIZE];
} sc_repairs;

/* Lists strands, or their reverse complements, that `edits` (1 or 2) edits make of a prefix of the
 * sequence. Unknown bases count as A. */
void sc_repair(const sc_strand_format *format, const sc_sequence *sequence, unsigned edits,
               sc_repairs *repairs);

#endif
