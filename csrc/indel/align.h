/* Alignments that stay within eps insertions and deletions, for eps <= SC_SEARCH_MAX_EPS. */
#ifndef SC_INDEL_ALIGN_H
#define SC_INDEL_ALIGN_H

#include "runtime.h"

enum { SC_MAX_REPEATED_SYMBOLS = 64 };

/* Do at most eps edits turn `word` into `received`? O(eps * n) at worst. */
bool sc_align_within(const uint8_t *word, size_t n, const int16_t *received, size_t length,
                     unsigned eps);

/* Finds the `count` symbols, each repeated `copies` times and the last until there are n, that are
 * within eps < copies edits of `received`, if there are any. O(eps * n * q). */
bool sc_align_repeated(const uint8_t *received, size_t length, unsigned eps, size_t n, unsigned q,
                       size_t count, size_t copies, uint8_t *symbols);

#endif
