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

/* What a block's decoder has so far, by address, for all 2^address_bits of them. */
typedef struct {
    uint64_t block;
    const uint8_t *trust; /* 0 if no row is held there, 1 if a doubtful one, and else 2 */
    const uint64_t *rows;
} sc_holdings;

typedef enum {
    SC_UNRESOLVED,
    SC_BACKED,   /* the reads agree on the strand, or some of them call for its edits */
    SC_UNBACKED, /* only a short check speaks for its edits */
} sc_resolution;

/* With no edits, takes a consensus whose checksum holds. With one or two, repairs the consensus and
 * the reads themselves, and takes the answer that is nearest to all the reads. A few unknown bases
 * are filled in every way first. Of equally near answers it takes one that is held already, or else
 * one whose address is least well filled, and if two still tie, neither. `holdings` may be NULL.
 *
 * Sets resolutions[i], and unless it is SC_UNRESOLVED, blocks[i] and row i. */
sc_status sc_resolve(const sc_strand_format *format, const sc_clusters *clusters, unsigned edits,
                     const sc_holdings *holdings, uint8_t *resolutions, uint64_t *blocks,
                     uint64_t *rows);

#endif
