/* Caps the copies of any one sequence, as digital normalisation does (Brown et al.,
 * arXiv:1203.4802): a read is dropped if too few of its k-mers are still rare. Adapter dimers and
 * poly-G, noisy copies included, then cost O(1) a base and take no room, while a strand that is
 * read very deep keeps more reads than a consensus uses. */
#ifndef SC_DEMULTIPLEX_ABUNDANCE_H
#define SC_DEMULTIPLEX_ABUNDANCE_H

#include "runtime.h"

enum { SC_ABUNDANCE_BITS = 18, SC_ABUNDANT = 48 };

/* Starts as zeros. */
typedef struct {
    size_t counted;
    uint8_t counts[1 << SC_ABUNDANCE_BITS];
} sc_abundance;

/* Counts the read, and says whether it has enough that is rare to be part of a strand that long. */
bool sc_abundance_admits(sc_abundance *abundance, const uint8_t *bases, size_t n, size_t length);

#endif
