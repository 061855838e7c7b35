/* Groups the records that are reads of one strand, in either direction, in O(count · length).
 *
 * A table remembers the last record that held each sampled k-mer. A record that meets another
 * there, at about the same place in the strand, is aligned to it, and if the two are alike their
 * clusters merge. Whitening makes strands look random, so chance meetings are rare and fail early.
 */
#ifndef SC_POOL_CLUSTER_H
#define SC_POOL_CLUSTER_H

#include "runtime.h"
#include "strand.h"

enum { SC_CLUSTER_MAX_RECORDS = 1 << 30 };

/* labels[i] = 2 · (a record that stands for i's cluster) + (1 if i runs the other way from it). */
sc_status sc_cluster(const sc_strand_format *format, const uint8_t *records, size_t count,
                     uint32_t *labels);

#endif
