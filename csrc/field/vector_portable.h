/* Plain C: carry-less products from integer products, and reduction by shifts. */
#ifndef SC_VECTOR_PORTABLE_H
#define SC_VECTOR_PORTABLE_H

#include <stdint.h>

#define TARGET
#define FOR_PATH(name) name##_portable
#define LANES 2

typedef uint64_t vec __attribute__((vector_size(16)));

#include "vector.h"

typedef struct {
    unsigned m;
    uint64_t tail;
} modulus;

static inline modulus prepare(const sc_field *field) {
    return (modulus){field->m, field->tail};
}

/* Take every fourth bit of each factor. A column of the integer product then sums at most 15 bits,
 * once a's low four are set apart, so no carry reaches the next column that we keep. */
static inline sc_u128 carryless(uint64_t a, uint64_t b) {
    const uint64_t fourths = UINT64_C(0x1111111111111111);
    sc_u128 result = 0;
    for (unsigned k = 0; k < 4; k++) {
        sc_u128 columns = 0;
        for (unsigned i = 0; i < 4; i++)
            columns ^= (sc_u128)(a & fourths << (4 + i)) * (b & fourths << ((k - i) & 3));
        result ^= columns & ((sc_u128)fourths << 64 | fourths) << k;
        result ^= (sc_u128)(a & 1u << k) * b;
    }
    return result;
}

static inline uint64_t reduce_one(modulus mod, sc_u128 whole) {
    for (unsigned fold = 0; fold < 2; fold++) {
        uint64_t high = (uint64_t)(whole >> mod.m);
        whole &= sc_low_mask(mod.m);
        for (uint64_t terms = mod.tail; terms; terms &= terms - 1)
            whole ^= (sc_u128)high * (terms & -terms);
    }
    return (uint64_t)whole;
}

static inline uint64_t multiply_one(modulus mod, uint64_t a, uint64_t b) {
    return reduce_one(mod, carryless(a, b));
}

/* Shifts need no word's edge at x^m. */
static inline vec align(modulus mod, vec b) {
    (void)mod;
    return b;
}

static inline wide multiply_wide(vec a, vec b) {
    sc_u128 even = carryless(a[0], b[0]), odd = carryless(a[1], b[1]);
    return (wide){{(uint64_t)even, (uint64_t)(even >> 64)}, {(uint64_t)odd, (uint64_t)(odd >> 64)}};
}

static inline vec reduce(modulus mod, wide whole) {
    return (vec){reduce_one(mod, (sc_u128)whole.even[1] << 64 | whole.even[0]),
                 reduce_one(mod, (sc_u128)whole.odd[1] << 64 | whole.odd[0])};
}

static inline vec multiply_pairs(vec a, vec b) {
    wide products = multiply_wide(a, b);
    return products.even ^ products.odd;
}

#endif
