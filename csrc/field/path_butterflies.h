/* The `butterflies` of sc_kernels, over vector.h. */
#ifndef SC_PATH_BUTTERFLIES_H
#define SC_PATH_BUTTERFLIES_H

INLINE void butterfly(modulus mod, bool inverse, vec *a, vec *b, vec twiddle) {
    if (inverse)
        *b ^= *a;
    *a ^= multiply_aligned(mod, *b, twiddle);
    if (!inverse)
        *b ^= *a;
}

/* Swaps each second run of `half` lanes in a with the run before it in b. */
INLINE void exchange(vec *a, vec *b, size_t half) {
    vec first = {0}, second = {0};
#ifdef __clang__
    for (size_t lane = 0; lane < LANES; lane++) {
        first[lane] = lane & half ? (*b)[lane - half] : (*a)[lane];
        second[lane] = lane & half ? (*b)[lane] : (*a)[lane + half];
    }
    *a = first, *b = second;
#else
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++)
        first[lane] = lane & half ? LANES + lane - half : lane;
    second = __builtin_shuffle(*a, *b, first + half);
    *a = __builtin_shuffle(*a, *b, first), *b = second;
#endif
}

/* Halves of at most a vector: two vectors hold whole groups, whose twiddles differ as those of the
 * first groups do. */
INLINE void short_level(modulus mod, bool inverse, uint64_t *data, size_t half, size_t groups,
                        const uint64_t *twiddles, uint64_t offset) {
    vec differences = {0};
#pragma GCC unroll 8
    for (size_t lane = 0; lane < LANES; lane++)
        differences[lane] = twiddles[((lane & half ? LANES : 0) + lane) / (2 * half)] ^ offset;
    for (size_t g = 0; g < groups; g += LANES / half, data += 2 * LANES) {
        vec a = load(data), b = load(data + LANES);
        if (half < LANES)
            exchange(&a, &b, half);
        butterfly(mod, inverse, &a, &b, align(mod, differences ^ twiddles[g]));
        if (half < LANES)
            exchange(&a, &b, half);
        store(data, a), store(data + LANES, b);
    }
}

INLINE void long_level(modulus mod, bool inverse, uint64_t *data, size_t half, size_t groups,
                       const uint64_t *twiddles, uint64_t offset) {
    for (size_t g = 0; g < groups; g++, data += 2 * half) {
        if (twiddles[g] == offset) {
            for (size_t i = 0; i < half; i += LANES)
                store(data + half + i, load(data + half + i) ^ load(data + i));
            continue;
        }
        vec twiddle = align(mod, splat(twiddles[g]) ^ offset);
        for (size_t i = 0; i < half; i += 2 * LANES) {
            uint64_t *low = data + i, *high = low + half;
            vec a = load(low), b = load(high), c = load(low + LANES), d = load(high + LANES);
            butterfly(mod, inverse, &a, &b, twiddle);
            butterfly(mod, inverse, &c, &d, twiddle);
            store(low, a), store(high, b), store(low + LANES, c), store(high + LANES, d);
        }
    }
}

/* Fewer entries than two vectors hold. */
INLINE void scalar_level(modulus mod, bool inverse, uint64_t *data, size_t half, size_t groups,
                         const uint64_t *twiddles, uint64_t offset) {
    for (size_t g = 0; g < groups; g++, data += 2 * half)
        for (uint64_t *low = data, *high = data + half; low < data + half; low++, high++) {
            *high ^= inverse ? *low : 0;
            *low ^= multiply_one(mod, *high, twiddles[g] ^ offset);
            *high ^= inverse ? 0 : *low;
        }
}

INLINE void run_levels(const sc_field *field, modulus mod, bool inverse, uint64_t *data,
                       unsigned low, unsigned high, unsigned span, uint64_t base) {
    for (unsigned step = low; step < high; step++) {
        unsigned j = inverse ? step : low + high - 1 - step;
        size_t half = (size_t)1 << j, groups = (size_t)1 << (span - j - 1);
        const uint64_t *twiddles = field->twiddles + ((size_t)SC_FFT_LEAF >> (j + 1));
        uint64_t offset = sc_subspace(field, j, base);
        if (half > LANES)
            long_level(mod, inverse, data, half, groups, twiddles, offset);
        else if (half * groups < LANES)
            scalar_level(mod, inverse, data, half, groups, twiddles, offset);
        else if (half == LANES)
            short_level(mod, inverse, data, LANES, groups, twiddles, offset);
        else if (half == LANES / 2)
            short_level(mod, inverse, data, LANES / 2, groups, twiddles, offset);
        else if (half == 1)
            short_level(mod, inverse, data, 1, groups, twiddles, offset);
        else if (LANES > 4)
            short_level(mod, inverse, data, 2, groups, twiddles, offset);
    }
}

TARGET static void butterflies(const sc_field *field, bool inverse, uint64_t *data, unsigned low,
                               unsigned high, unsigned span, uint64_t base) {
    modulus mod = prepare(field);
    if (inverse)
        SPECIALIZE(mod, run_levels(field, mod, true, data, low, high, span, base));
    else
        SPECIALIZE(mod, run_levels(field, mod, false, data, low, high, span, base));
}

#endif
