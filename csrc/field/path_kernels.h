/* The array operations of sc_kernels, written over vector.h and compiled by each path_<name>.c. */

#include "path_butterflies.h"
#include "path_fractions.h"

TARGET static uint64_t product(const sc_field *field, uint64_t a, uint64_t b) {
    return multiply_one(prepare(field), a, b);
}

TARGET static void multiply(const sc_field *field, const uint64_t *a, const uint64_t *b,
                            uint64_t constant, uint64_t *out, size_t n) {
    modulus mod = prepare(field);
    size_t i = 0;
#pragma GCC unroll 2
    for (; i + LANES <= n; i += LANES)
        store(out + i, multiply_aligned(mod, load(a + i), align(mod, load(b + i))) ^ constant);
    for (; i < n; i++)
        out[i] = multiply_one(mod, a[i], b[i]) ^ constant;
}

TARGET static void scale(const sc_field *field, uint64_t c, uint64_t *x, size_t n) {
    modulus mod = prepare(field);
    vec factor = align(mod, splat(c));
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        store(x + i, multiply_aligned(mod, load(x + i), factor));
    for (; i < n; i++)
        x[i] = multiply_one(mod, x[i], c);
}

TARGET static void add_scaled(const sc_field *field, uint64_t c, const uint64_t *x, uint64_t *y,
                              size_t n) {
    modulus mod = prepare(field);
    vec factor = align(mod, splat(c));
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        store(y + i, load(y + i) ^ multiply_aligned(mod, load(x + i), factor));
    for (; i < n; i++)
        y[i] ^= multiply_one(mod, x[i], c);
}

TARGET static uint64_t dot(const sc_field *field, const uint64_t *a, const uint64_t *b, size_t n) {
    modulus mod = prepare(field);
    vec sums = {0};
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + LANES <= n; i += LANES)
        sums ^= multiply_pairs(load(a + i), load(b + i));
    sc_u128 sum = 0;
    for (size_t lane = 0; lane < LANES; lane += 2)
        sum ^= (sc_u128)sums[lane + 1] << 64 | sums[lane];
    uint64_t result = (uint64_t)sum & sc_low_mask(field->m);
    result ^= multiply_one(mod, (uint64_t)(sum >> field->m), field->tail);
    for (; i < n; i++)
        result ^= multiply_one(mod, a[i], b[i]);
    return result;
}

TARGET static void cross(const sc_field *field, const uint64_t *a, const uint64_t *b,
                         const uint64_t *c, const uint64_t *d, uint64_t *out, size_t n) {
    modulus mod = prepare(field);
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        store(out + i, reduce(mod, add_wide(multiply_wide(load(a + i), align(mod, load(b + i))),
                                            multiply_wide(load(c + i), align(mod, load(d + i))))));
    for (; i < n; i++)
        out[i] = multiply_one(mod, a[i], b[i]) ^ multiply_one(mod, c[i], d[i]);
}

const sc_kernels FOR_PATH(sc_kernels_for) = {product, multiply,    scale,         add_scaled, dot,
                                             cross,   butterflies, add_fractions, LANES};
