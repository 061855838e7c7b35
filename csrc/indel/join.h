/* The pairs of a left and a right half whose keys differ by a given offset, and that do not
 * overlap.
 *
 * Nearly every half has no such partner, so none is stored until it may have. The shorter list goes
 * into a filter, and the longer is tested against it. The few that pass fill the filter afresh for
 * the shorter list, and only what is left of both is compared by key. */
#ifndef SC_INDEL_JOIN_H
#define SC_INDEL_JOIN_H

#include "indel/halves.h"

typedef struct {
    buffer halves;
    size_t count;
} candidates;

/* Scratch memory, which starts as zeros. */
typedef struct {
    buffer cells, index;
    candidates passed[2]; /* of the longer list, and of the shorter */
} sc_joiner;

typedef bool sc_accept_pair(void *context, half left, half right);

/* Offers `accept` each pair from the two sides' planned lists, until it takes one. */
sc_status sc_join(sc_joiner *joiner, const sc_subject *subject, const side sides[2],
                  uint64_t offset, sc_accept_pair *accept, void *context, bool *found);

void sc_free_joiner(sc_joiner *joiner);

#endif
