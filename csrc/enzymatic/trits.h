/* GF(3^m) on bit planes, several elements to a word.
 *
 * A vector of 64 trits is two masks: where it is 1 and where it is 2 = -1. Element number l takes
 * bits l·m ... l·m + m - 1, its constant coefficient lowest. A scalar is element 0 alone. */
#ifndef SC_ENZYMATIC_TRITS_H
#define SC_ENZYMATIC_TRITS_H

#include <stdint.h>

#define SC_TRITS_MAX_DEGREE 39 /* the modulus fits 64 bits */

typedef struct {
    uint64_t plus, minus;
} sc_trits;

typedef struct {
    unsigned m;
    uint64_t lowest_bits; /* bit 0 of each whole element in a word */
    sc_trits overflow;    /* x^m, reduced */
} sc_trit_field;

static inline sc_trits sc_trits_negate(sc_trits a) {
    return (sc_trits){a.minus, a.plus};
}

static inline sc_trits sc_trits_add(sc_trits a, sc_trits b) {
    const uint64_t differ = (a.plus | b.minus) ^ (a.minus | b.plus);
    return (sc_trits){differ ^ (a.minus | b.minus), differ ^ (a.plus | b.plus)};
}

static inline sc_trits sc_trits_subtract(sc_trits a, sc_trits b) {
    return sc_trits_add(a, sc_trits_negate(b));
}

/* The scalar whose coefficients are the base-3 digits of `number`. */
static inline sc_trits sc_trits_of(uint64_t number) {
    sc_trits a = {0, 0};
    for (unsigned j = 0; number; j++, number /= 3) {
        a.plus |= (uint64_t)(number % 3 == 1) << j;
        a.minus |= (uint64_t)(number % 3 == 2) << j;
    }
    return a;
}

/* Every element of `a` times a scalar, in O(m) word operations. For many, see lanes.h. */
sc_trits sc_trits_multiply(const sc_trit_field *field, sc_trits a, sc_trits scalar);

/* `modulus` is a monic irreducible polynomial of degree m, as the digits of a base-3 number. */
sc_trit_field sc_trit_field_of(unsigned m, uint64_t modulus);

/* The inverse of a nonzero scalar, in 3m products. */
sc_trits sc_trits_invert(const sc_trit_field *field, sc_trits scalar);

#endif
