/* The first pass over the reads: each becomes a row, if its checksum holds, or else a record
 * addressed to the blocks that it may belong to. Reads of descriptor strands are set aside.
 *
 * A record starts where a strand, or a strand's reverse complement, is taken to start: after a
 * primer if there is one, and else where the read starts. */
#ifndef SC_POOL_DEMULTIPLEX_H
#define SC_POOL_DEMULTIPLEX_H

#include "marker.h"
#include "primer.h"
#include "runtime.h"
#include "strand.h"

enum {
    SC_DEMULTIPLEX_MAX_ROUTES = 6, /* that one read adds */
    SC_SHORTEST_READ = 36,         /* any shorter says too little to be placed, and is skipped */
};

/* The caller gives room for one row, record and marked line, and SC_DEMULTIPLEX_MAX_ROUTES routes a
 * read.
 */
typedef struct {
    size_t row_count, record_count, route_count, marked_count;
    uint64_t *rows, *row_blocks;
    uint8_t *records;
    uint64_t *route_records, *route_blocks;
    uint64_t *marked; /* the offset of each line that holds the marker and no strand */
} sc_demultiplexed;

/* The lines of the text that have at least `shortest` letters. */
size_t sc_count_lines(const uint8_t *text, size_t n, size_t shortest);

/* Demultiplexes text with one read a line, in O(n), for a pool with that many blocks. `primers`
 * are the forward and the reverse one. `marker` may be NULL. */
sc_status sc_demultiplex(const sc_strand_format *format, uint64_t blocks,
                         const sc_primer primers[2], const uint8_t *marker, const uint8_t *text,
                         size_t n, sc_demultiplexed *out);

#endif
