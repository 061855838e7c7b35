/* Where the primers in a read say that its strands lie. Linear in the matches. */
#ifndef SC_DEMULTIPLEX_ANCHORS_H
#define SC_DEMULTIPLEX_ANCHORS_H

#include "pool/strand.h"
#include "search.h"

typedef struct {
    size_t start, end; /* a side with no primer is a strand's length away, or where the read ends */
    bool is_opened, is_closed; /* by a primer */
    bool is_backward;          /* the reverse primer comes first, or the forward one last */
    unsigned edits;
} sc_stretch;

/* `primers` has the forward and the reverse one. Fills the list with stretches, in order, that
 * barely overlap, and returns their number.
 *
 * One primer will do only if it is a close match and the read has no room for the other. So the
 * reads of a pool that shares a primer are left out. Two that are the same are an adapter or a
 * linker, and one of those will always do. */
size_t sc_anchor(const sc_strand_format *format, sc_searcher *primers, const uint8_t *bases,
                 size_t n, sc_list *stretches);

#endif
