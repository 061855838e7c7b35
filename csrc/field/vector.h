/* Field arithmetic on vectors: what a kernel is written over, once, to be compiled for every path.
 *
 * A source file includes one vector_<path>.h, and then its kernels. That header defines TARGET (the
 * attribute that every function needs), FOR_PATH(name) (the name, with the path's appended), LANES
 * (an even number), the type `vec` of LANES elements, the type `modulus`, and these:
 *
 *   modulus prepare(field)                  the constants for reducing
 *   uint64_t multiply_one(modulus, a, b)
 *   vec align(modulus, b)                   b << (64 - m), which puts x^m at a word's edge; linear
 *   wide multiply_wide(a, b)                the products of a and an aligned b, not yet reduced
 *   vec reduce(modulus, wide)               of such products, or of a sum of them
 *   vec multiply_pairs(a, b)                pairs of lanes that add up to the sum of the products
 *
 * The carry-less paths reduce by folding twice. With one factor aligned, the product's high word
 * is exactly its part from x^m up; times the aligned tail, that gives a smaller such product; and
 * since the tail's degree is at most (m + 1) / 2, the second fold leaves no high word. */
#ifndef SC_VECTOR_H
#define SC_VECTOR_H

#include <string.h>

#include "bits.h"
#include "field.h"

#define INLINE TARGET SC_INLINE

/* The 128-bit products of the even lanes, and of the odd ones. */
typedef struct {
    vec even, odd;
} wide;

INLINE wide add_wide(wide a, wide b) {
    return (wide){a.even ^ b.even, a.odd ^ b.odd};
}

INLINE vec load(const uint64_t *from) {
    vec value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(uint64_t *to, vec value) {
    memcpy(to, &value, sizeof value);
}

INLINE vec splat(uint64_t value) {
    return (vec){0} + value;
}

/* Compiles the statement once for each kind of modulus that `reduce` tells apart. */
#ifndef SPECIALIZE
#define SPECIALIZE(mod, statement) statement
#endif

/* The products of a and an aligned b. */
#define multiply_aligned(mod, a, b) reduce(mod, multiply_wide(a, b))

#endif
