/* The consensus of a cluster: align every read to a draft, let them vote on each base and each gap,
 * and repeat until the draft stands. */
#ifndef SC_POOL_CONSENSUS_H
#define SC_POOL_CONSENSUS_H

#include "align.h"

enum { SC_PILE_MAX_READS = 32 };

/* Reads of one strand, all turned the same way. A read that had to be flipped for that is known to
 * end where the strand ends; any other is known to start where it starts. */
typedef struct {
    size_t count;
    sc_sequence reads[SC_PILE_MAX_READS];
    bool flipped[SC_PILE_MAX_READS];
} sc_pile;

/* Turns every read the other way. */
void sc_pile_flip(sc_pile *pile);

/* The edits between a draft and all the reads. `scratch` is overwritten. */
size_t sc_pile_distance(const sc_strand_format *format, const sc_pile *pile,
                        const sc_sequence *draft, sc_alignment *scratch);

/* Improves a draft that starts where the strand starts. The result may run on past its end.
 * Returns whether it changed. */
bool sc_consensus_round(const sc_strand_format *format, const sc_pile *pile, sc_sequence *draft,
                        sc_alignment *scratch);

#endif
