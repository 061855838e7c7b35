/* Finds the reads of descriptor strands before anything else is known about a pool. */
#ifndef SC_POOL_MARKER_H
#define SC_POOL_MARKER_H

#include <stddef.h>
#include <stdint.h>

enum { SC_MARKER_LENGTH = 12 };

/* The offset of the first place where the marker's letters or their reverse complement occur, or
 * n if there is none. O(n). */
size_t sc_marker_find(const uint8_t *marker, const uint8_t *letters, size_t n);

#endif
