/* Long division by one word, with a precomputed reciprocal (Möller and Granlund). */
#ifndef SC_BLOCK_DIVISOR_H
#define SC_BLOCK_DIVISOR_H

#include "bits.h"

typedef struct {
    uint64_t value;
    uint64_t reciprocal; /* of value << shift, which has its top bit set */
    unsigned shift;
} sc_divisor;

/* Needs value >= 1. */
static inline sc_divisor sc_divisor_of(uint64_t value) {
    const unsigned shift = 64 - sc_bit_length(value);
    return (sc_divisor){value, (uint64_t)(~(sc_u128)0 / (value << shift)), shift};
}

/* Takes in one limb, and gives one of the quotient. The remainder is kept shifted left by `shift`.
 */
static inline uint64_t sc_divide_step(const sc_divisor *by, uint64_t *remainder, uint64_t limb) {
    const uint64_t divisor = by->value << by->shift;
    const uint64_t high = *remainder | limb >> 1 >> (63 - by->shift), low = limb << by->shift;
    const sc_u128 product = (sc_u128)by->reciprocal * high;
    const uint64_t fraction = (uint64_t)product + low;
    uint64_t quotient = (uint64_t)(product >> 64) + high + (fraction < low) + 1;
    uint64_t rest = low - quotient * divisor;
    const uint64_t too_big = -(uint64_t)(rest > fraction);
    quotient += too_big;
    rest += too_big & divisor;
    if (__builtin_expect(rest >= divisor, 0)) {
        quotient++;
        rest -= divisor;
    }
    *remainder = rest;
    return quotient;
}

#endif
