/* The pass over a text of reads: joins mates where that helps, and sorts each read. O(n).
 *
 * Mates may share a line, share a record, or be neighbours. Two reads that turn out to be no pair
 * are each used alone. */
#ifndef SC_DEMULTIPLEX_DEMULTIPLEX_H
#define SC_DEMULTIPLEX_DEMULTIPLEX_H

#include "sorter.h"

/* Starts as zeros. */
typedef struct {
    sc_sorted sorted;
    size_t fates[SC_EXACT + 1]; /* reads by fate; both mates share the fate of their join */
    size_t joined_exact;        /* those of SC_EXACT that only a join made so */
    sc_list marked;             /* a text of the lines that hold a marker */
} sc_demultiplexed;

/* For a pool of that many blocks, with that many bins of windows. */
sc_status sc_demultiplex(const sc_strand_format *format, const sc_read_structure *structure,
                         uint64_t blocks, uint64_t bins, size_t sides_wanted, const uint8_t *text,
                         size_t n, sc_demultiplexed *out);

void sc_demultiplexed_release(sc_demultiplexed *demultiplexed);

#endif
