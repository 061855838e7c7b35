/* The array operations of sc_kernels, written over vector.h and compiled by each path_<name>.c. */

TARGET static uint64_t product(const sc_field *field, uint64_t a, uint64_t b) {
    return multiply_one(prepare(field), a, b);
}

TARGET static void multiply(const sc_field *field, const uint64_t *a, const uint64_t *b,
                            uint64_t constant, uint64_t *out, size_t n) {
    modulus mod = prepare(field);
    size_t i = 0;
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

TARGET static inline void butterfly(modulus mod, bool inverse, vec *a, vec *b, vec twiddle) {
    if (inverse)
        *b ^= *a;
    *a ^= multiply_aligned(mod, *b, twiddle);
    if (!inverse)
        *b ^= *a;
}

/* A level whose halves are shorter than a vector: two vectors hold several groups. */
INLINE size_t short_butterflies(modulus mod, bool inverse, uint64_t *data, size_t half,
                                size_t groups, const uint64_t *twiddles, uint64_t offset) {
    size_t g = 0;
    for (; g + LANES / half <= groups; g += LANES / half, data += 2 * LANES) {
        vec a = {0}, b = {0}, twiddle = {0};
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            size_t at = lane / half * 2 * half + lane % half;
            a[lane] = data[at], b[lane] = data[at + half];
            twiddle[lane] = twiddles[g + lane / half];
        }
        butterfly(mod, inverse, &a, &b, align(mod, twiddle ^ offset));
#pragma GCC unroll 8
        for (size_t lane = 0; lane < LANES; lane++) {
            size_t at = lane / half * 2 * half + lane % half;
            data[at] = a[lane], data[at + half] = b[lane];
        }
    }
    return g;
}

INLINE void level(const sc_field *field, bool inverse, uint64_t *data, size_t half, size_t groups,
                  const uint64_t *twiddles, uint64_t offset) {
    modulus mod = prepare(field);
    size_t g = 0;
    if (half == 1)
        g = short_butterflies(mod, inverse, data, 1, groups, twiddles, offset);
#if LANES > 2
    else if (half == 2)
        g = short_butterflies(mod, inverse, data, 2, groups, twiddles, offset);
#endif
#if LANES > 4
    else if (half == 4)
        g = short_butterflies(mod, inverse, data, 4, groups, twiddles, offset);
#endif
    for (; g < groups; g++) {
        uint64_t *low = data + 2 * half * g, *high = low + half, t = twiddles[g] ^ offset;
        vec twiddle = align(mod, splat(twiddles[g]) ^ offset);
        size_t i = 0;
        for (; i + LANES <= half; i += LANES) {
            vec a = load(low + i), b = load(high + i);
            butterfly(mod, inverse, &a, &b, twiddle);
            store(low + i, a), store(high + i, b);
        }
        for (; i < half; i++) {
            high[i] ^= inverse ? low[i] : 0;
            low[i] ^= multiply_one(mod, high[i], t);
            high[i] ^= inverse ? 0 : low[i];
        }
    }
}

TARGET static void butterflies(const sc_field *field, bool inverse, uint64_t *data, size_t half,
                               size_t groups, const uint64_t *twiddles, uint64_t offset) {
    if (inverse)
        level(field, true, data, half, groups, twiddles, offset);
    else
        level(field, false, data, half, groups, twiddles, offset);
}

const sc_kernels FOR_PATH(sc_kernels_for) = {product,    multiply, scale,
                                             add_scaled, dot,      butterflies};
