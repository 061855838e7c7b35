/* Chooses each strand's salts so that it keeps to limits on runs, motifs and GC content.
 *
 * The search is depth first: take the first salt under which a segment complies, go on to the next
 * segment, and come back if that has none. It is exhaustive but for a cap on the salts tried, so a
 * strand that it writes always complies, and it always ends. */
#ifndef SC_POOL_SALTING_H
#define SC_POOL_SALTING_H

#include "motifs.h"
#include "runtime.h"
#include "strand.h"

enum { SC_SALTING_MAX_FLANK = 200, SC_SALTING_MAX_TRIES = 1 << 22 };

typedef struct {
    const sc_motifs *motifs;
    /* The capital letters on either side of every strand, at most SC_SALTING_MAX_FLANK each. */
    const uint8_t *head, *tail;
    size_t head_length, tail_length;
    /* The fewest and most G and C from the strand's start to the end of each segment. */
    const uint16_t (*gc)[2];
} sc_strand_limits;

/* Like sc_strands_write. Returns SC_FAILED at the first row for which it finds no salts. */
sc_status sc_strands_write_salted(const sc_strand_format *format, const sc_strand_limits *limits,
                                  uint64_t block, const uint64_t *rows, size_t count,
                                  uint8_t *letters, size_t stride);

#endif
