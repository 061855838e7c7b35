/* Turns clusters of noisy reads into strands, at most one each. */
#ifndef SC_POOL_RESOLVE_H
#define SC_POOL_RESOLVE_H

#include "runtime.h"
#include "strand.h"

/* Cluster i is members[starts[i]] … members[starts[i] + sizes[i] - 1]. A member is 2 · record, plus
 * 1 for those that run one of the two ways. */
typedef struct {
    const uint8_t *records;
    const uint32_t *members, *starts, *sizes;
    size_t count;
} sc_clusters;

/* With no edits, takes a consensus whose checksum holds. With one or two, repairs the consensus and
 * the reads themselves, and takes the answer that is nearest to all the reads, unless two tie.
 * Sets found[i], and where it is 1, blocks[i] and row i. */
sc_status sc_resolve(const sc_strand_format *format, const sc_clusters *clusters, unsigned edits,
                     uint8_t *found, uint64_t *blocks, uint64_t *rows);

#endif
