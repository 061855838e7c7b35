/* What a synthesis provider asks about a pool. */
#ifndef SC_POOL_COMPOSITION_H
#define SC_POOL_COMPOSITION_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t least_gc, most_gc; /* letters G and C in one strand */
    size_t longest_run;
} sc_composition;

/* Of `count` strands of `length` capital letters, `stride` bytes apart. */
sc_composition sc_composition_of(const uint8_t *letters, size_t count, size_t length,
                                 size_t stride);

#endif
