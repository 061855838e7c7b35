/* Approximate search for a primer, by Myers's bit-vector algorithm (J. ACM 46(3), 1999). */
#ifndef SC_POOL_PRIMER_H
#define SC_POOL_PRIMER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    unsigned length;       /* zero if there is no primer */
    uint32_t positions[5]; /* bit i of positions[base] is set if the primer has that base at i */
} sc_primer;

typedef struct {
    size_t end; /* the first base after the primer */
    unsigned edits;
} sc_primer_match;

/* Keeps the last 32 letters, which are the ones next to the strand. */
void sc_primer_init(sc_primer *primer, const uint8_t *letters, size_t n);

/* The earliest of the best matches, if it has at most one edit in five bases. O(n). */
bool sc_primer_find(const sc_primer *primer, const uint8_t *bases, size_t n,
                    sc_primer_match *match);

#endif
