/* The operations of sc_row_kernels, written once over field/vector.h. */

/* Wide rows are mostly columns of 64 bits, whose modulus x^64 + (1 + x)(1 + x^3) reduces in fewer
 * shifts than another. Fewer again if the constant is below 2^SHORT_BITS, as the low levels'
 * twiddles are: s_j of a point of degree d has degree (d - j) 2^j. The other columns have 63 bits,
 * and x^63 + x + 1 needs one fold. Each kernel is compiled once for each method. */
typedef enum { ANY_FIELD, WHOLE_WORD, SHORT_FACTOR, ONE_FOLD, UNIT } method;
enum { SHORT_BITS = 61, ROWS_AHEAD = 6 };

/* PRECEDING gives the lane before each of b's, where a comes before b. */
#if LANES == 8
#define PRECEDING(a, b) ((vec){a[7], b[0], b[1], b[2], b[3], b[4], b[5], b[6]})
#define HALVES(a, b, i)                                                                            \
    ((vec){a[i], b[i], a[i + 2], b[i + 2], a[i + 4], b[i + 4], a[i + 6], b[i + 6]})
#elif LANES == 4
#define HALVES(a, b, i) ((vec){a[i], b[i], a[i + 2], b[i + 2]})
#define PRECEDING(a, b) ((vec){a[3], b[0], b[1], b[2]})
#else
#define PRECEDING(a, b) ((vec){a[1], b[0]})
#endif

/* On the paths of two lanes, products are no dearer than shifts. */
#ifdef HALVES
INLINE method method_for(const sc_field *field, uint64_t factors) {
    if (field->m == 63)
        return ONE_FOLD;
    return field->m < 64 ? ANY_FIELD : factors >> SHORT_BITS ? WHOLE_WORD : SHORT_FACTOR;
}

/* For entries below 8. */
INLINE vec times_tail(vec spill) {
#if LANES == 4
    const __m256i products = _mm256_set1_epi64x(0x415a776c2d361b00);
    return (vec)_mm256_shuffle_epi8(products, (__m256i)spill);
#else
    vec once = spill ^ (spill + spill);
    return once ^ once << 3;
#endif
}

INLINE vec reduce_by(method how, modulus mod, wide whole) {
    if (how == ANY_FIELD)
        return reduce(mod, whole);
    vec low = HALVES(whole.even, whole.odd, 0), high = HALVES(whole.even, whole.odd, 1);
    vec once = high ^ (high + high);
    if (how == ONE_FOLD)
        return low >> 1 ^ once;
    vec twice = low ^ once ^ once << 3;
    return how == SHORT_FACTOR ? twice : twice ^ times_tail(once >> 61);
}
#else
INLINE method method_for(const sc_field *field, uint64_t factors) {
    (void)field, (void)factors;
    return ANY_FIELD;
}

INLINE vec reduce_by(method how, modulus mod, wide whole) {
    (void)how;
    return reduce(mod, whole);
}
#endif

/* Calls kernel(how, ...) with the constant that suits these factors, ORed together. */
#define BY_METHOD(field, factors, kernel, ...)                                                     \
    do {                                                                                           \
        method chosen = method_for(field, factors);                                                \
        if (chosen == ANY_FIELD)                                                                   \
            kernel(ANY_FIELD, __VA_ARGS__);                                                        \
        else if (chosen == ONE_FOLD)                                                               \
            kernel(ONE_FOLD, __VA_ARGS__);                                                         \
        else if (chosen == WHOLE_WORD)                                                             \
            kernel(WHOLE_WORD, __VA_ARGS__);                                                       \
        else                                                                                       \
            kernel(SHORT_FACTOR, __VA_ARGS__);                                                     \
    } while (0)

INLINE vec factor(method how, modulus mod, uint64_t c) {
    return how == ANY_FIELD || how == ONE_FOLD ? align(mod, splat(c)) : splat(c);
}

INLINE vec times(method how, modulus mod, vec a, vec c) {
    return how == UNIT ? a : reduce_by(how, mod, multiply_wide(a, c));
}

/* Level j's twiddle for pair g of parts is table[g] + offset. */
typedef struct {
    const uint64_t *table;
    uint64_t offset;
} twiddles;

INLINE twiddles twiddles_of(const sc_field *field, unsigned j, uint64_t base) {
    return (twiddles){field->twiddles + ((size_t)SC_FFT_LEAF >> (j + 1)),
                      sc_subspace(field, j, base)};
}

INLINE void radix_2(method how, modulus mod, sc_direction direction, uint64_t *low, uint64_t *high,
                    uint64_t twiddle, size_t size) {
    vec t = factor(how, mod, twiddle);
    for (size_t i = 0; i < size; i += LANES) {
        vec a = load(low + i), b = load(high + i);
        vec upper = b ^ times(how, mod, direction == SC_FORWARD ? a ^ b : a, t);
        store(low + i, a ^ (direction == SC_INVERSE ? upper : b)), store(high + i, upper);
    }
}

TARGET static void butterflies(const sc_field *field, sc_direction direction, uint64_t *a,
                               uint64_t *b, uint64_t twiddle, size_t size) {
    modulus mod = prepare(field);
    if (twiddle == 1)
        radix_2(UNIT, mod, direction, a, b, twiddle, size);
    else
        BY_METHOD(field, twiddle, radix_2, mod, direction, a, b, twiddle, size);
}

TARGET static void one_level(const sc_field *field, bool inverse, const sc_level *level) {
    modulus mod = prepare(field);
    twiddles of = twiddles_of(field, level->j, level->base);
    size_t part = level->part;
    for (size_t g = 0; g < level->groups; g++) {
        uint64_t *data = level->data + 2 * part * g, t = of.table[g] ^ of.offset;
        if (inverse)
            BY_METHOD(field, t, radix_2, mod, SC_INVERSE, data, data + part, t, part);
        else
            BY_METHOD(field, t, radix_2, mod, SC_FORWARD, data, data + part, t, part);
    }
}

/* The lower level's twiddles are `left` and `right`, and the upper's is `both`. */
INLINE void radix_4(method how, modulus mod, bool inverse, const uint64_t *from, uint64_t *data,
                    size_t part, uint64_t left, uint64_t right, uint64_t both) {
    vec t0 = factor(how, mod, left), t1 = factor(how, mod, right), t2 = factor(how, mod, both);
    for (uint64_t *at = data; at < data + part; at += LANES, from += LANES) {
        vec a = load(from), b = load(from + part);
        vec c = load(from + 2 * part), d = load(from + 3 * part);
        if (inverse) {
            wide shared = multiply_wide(b, t2);
            c ^= times(how, mod, a, t2), a ^= c;
            b ^= d ^ reduce_by(how, mod, add_wide(shared, multiply_wide(a, t0)));
            d ^= reduce_by(how, mod, add_wide(shared, multiply_wide(c, t1)));
            a ^= b, c ^= d;
        } else {
            a ^= b, c ^= d;
            wide shared = multiply_wide(c, t1);
            b ^= d ^ reduce_by(how, mod, add_wide(shared, multiply_wide(a, t0)));
            a ^= c, c ^= times(how, mod, a, t2);
            d ^= reduce_by(how, mod, add_wide(shared, multiply_wide(b, t2)));
        }
        store(at, a), store(at + part, b), store(at + 2 * part, c), store(at + 3 * part, d);
    }
}

/* The same at the point 0, where only `right` is not zero. */
INLINE void first_radix_4(method how, modulus mod, bool inverse, const uint64_t *from,
                          uint64_t *data, size_t part, uint64_t right) {
    vec t1 = factor(how, mod, right);
    for (uint64_t *at = data; at < data + part; at += LANES, from += LANES) {
        vec a = load(from), b = load(from + part);
        vec c = load(from + 2 * part), d = load(from + 3 * part);
        if (inverse) {
            a ^= c, b ^= d, a ^= b;
            d ^= times(how, mod, c, t1), c ^= d;
        } else {
            a ^= b, c ^= d, a ^= c;
            d ^= times(how, mod, c, t1), b ^= d;
        }
        store(at, a), store(at + part, b), store(at + 2 * part, c), store(at + 3 * part, d);
    }
}

TARGET static void two_levels(const sc_field *field, bool inverse, const sc_level *level) {
    modulus mod = prepare(field);
    unsigned j = level->j;
    twiddles lower = twiddles_of(field, j, level->base);
    twiddles upper = twiddles_of(field, j + 1, level->base);
    size_t part = level->part;
    for (size_t g = 0; g < level->groups; g++) {
        uint64_t *data = level->data + 4 * part * g, both = upper.table[g] ^ upper.offset;
        uint64_t left = lower.table[2 * g] ^ lower.offset;
        uint64_t right = left ^ field->subspace_at[j][j + 1], all = left | right | both;
        const uint64_t *from = level->from ? level->from + 4 * part * g : data;
        if (!left)
            BY_METHOD(field, all, first_radix_4, mod, inverse, from, data, part, right);
        else if (inverse)
            BY_METHOD(field, all, radix_4, mod, true, from, data, part, left, right, both);
        else
            BY_METHOD(field, all, radix_4, mod, false, from, data, part, left, right, both);
    }
}

INLINE void add_radix_2(method how, modulus mod, const uint64_t *data, size_t part,
                        uint64_t twiddle, uint64_t *total, size_t upper) {
    vec t = factor(how, mod, twiddle);
    size_t i = 0;
    for (; i < upper; i += LANES) {
        vec b = load(data + part + i), a = load(data + i) ^ b;
        store(total + i, load(total + i) ^ a);
        store(total + part + i, load(total + part + i) ^ b ^ times(how, mod, a, t));
    }
    for (; i < part; i += LANES)
        store(total + i, load(total + i) ^ load(data + i) ^ load(data + part + i));
}

TARGET static void last_level(const sc_field *field, const sc_level *level, uint64_t *total,
                              size_t size) {
    modulus mod = prepare(field);
    twiddles of = twiddles_of(field, level->j, level->base);
    size_t part = level->part;
    for (size_t g = 0; g < level->groups; g++) {
        uint64_t *data = level->data + 2 * part * g, t = of.table[g] ^ of.offset;
        BY_METHOD(field, t, add_radix_2, mod, data, part, t, total, size - part);
    }
}

INLINE void add_product(method how, modulus mod, uint64_t *out, const uint64_t *a, uint64_t c,
                        const uint64_t *b, size_t size) {
    vec t = factor(how, mod, c);
    for (size_t i = 0; i < size; i += LANES) {
        vec product = times(how, mod, load(b + i), t);
        store(out + i, a ? load(a + i) ^ product : product);
    }
}

TARGET static void multiply_add(const sc_field *field, uint64_t *out, const uint64_t *a, uint64_t c,
                                const uint64_t *b, size_t size) {
    modulus mod = prepare(field);
    if (c > 1 || !a)
        BY_METHOD(field, c, add_product, mod, out, a, c, b, size);
    else
        for (size_t i = 0; i < size; i += LANES)
            store(out + i, load(a + i) ^ (load(b + i) & -c));
}

TARGET static void add(const uint64_t *x, uint64_t *y, size_t size) {
    for (size_t i = 0; i < size; i += LANES)
        store(y + i, load(y + i) ^ load(x + i));
}

TARGET static void scale_rows(const sc_field *field, uint64_t *data, size_t pitch,
                              const uint64_t *factors, const uint64_t *picks, uint64_t base,
                              size_t rows) {
    modulus mod = prepare(field);
    for (size_t i = 0; i < rows; i++) {
        const uint64_t *row = data + (picks ? picks[i] - base : i) * pitch;
        if (factors[i])
            BY_METHOD(field, UINT64_MAX, add_product, mod, data + i * pitch, NULL, factors[i], row,
                      pitch);
        else
            memset(data + i * pitch, 0, pitch * sizeof *data);
    }
}

/* A strip's rows are too short, and too far apart, for the hardware to see the next ones coming. */
INLINE void prefetch_later_row(const uint64_t *word, size_t step) {
    __builtin_prefetch((const void *)((uintptr_t)word + ROWS_AHEAD * step * sizeof *word));
}

INLINE void read_shifted(method how, modulus mod, sc_shifted_rows from, const uint64_t *factors,
                         uint64_t *data, size_t pitch) {
    vec up = splat(from.shift), down = splat(64 - from.shift);
    for (size_t r = 0; r < from.rows; r++, data += pitch) {
        const uint64_t *words = from.words + r * from.step;
        vec t = factor(how, mod, how == UNIT ? 1 : factors[r]);
        for (size_t i = 0; i < pitch; i += LANES) {
            prefetch_later_row(words + i, from.step);
            store(data + i,
                  times(how, mod, load(words + i) << up | load(words + i + 1) >> down, t));
        }
        prefetch_later_row(words + pitch, from.step);
    }
}

TARGET static void read_rows(const sc_field *field, sc_shifted_rows from, const uint64_t *factors,
                             uint64_t *data, size_t pitch) {
    modulus mod = prepare(field);
    if (factors)
        BY_METHOD(field, UINT64_MAX, read_shifted, mod, from, factors, data, pitch);
    else
        read_shifted(UNIT, mod, from, factors, data, pitch);
}

INLINE void write_shifted(method how, modulus mod, sc_shifted_rows to, const uint64_t *factors,
                          const uint64_t *data, size_t pitch) {
    vec up = splat(64 - to.shift), down = splat(to.shift);
    for (size_t r = 0; r < to.rows; r++, data += pitch) {
        uint64_t *words = to.words + r * to.step, kept = UINT64_MAX >> to.shift;
        vec t = factor(how, mod, how == UNIT ? 1 : factors[r]), spill = splat(words[0] & ~kept);
        for (size_t i = 0; i < pitch; i += LANES) {
            prefetch_later_row(words + i, to.step);
            vec entries = times(how, mod, load(data + i), t), before = spill;
            spill = entries << up;
            store(words + i, PRECEDING(before, spill) | entries >> down);
        }
        prefetch_later_row(words + pitch, to.step);
        words[pitch] = spill[LANES - 1] | (words[pitch] & kept);
    }
}

TARGET static void write_rows(const sc_field *field, sc_shifted_rows to, const uint64_t *factors,
                              const uint64_t *data, size_t pitch) {
    modulus mod = prepare(field);
    if (factors)
        BY_METHOD(field, UINT64_MAX, write_shifted, mod, to, factors, data, pitch);
    else
        write_shifted(UNIT, mod, to, factors, data, pitch);
}

INLINE void differentiate_rows(method how, modulus mod, const sc_field *field, uint64_t *data,
                               size_t pitch, size_t start, size_t stop) {
    vec slopes[SC_FFT_BITS];
    for (unsigned j = 0; j < sc_ceil_log2(stop); j++)
        slopes[j] = factor(how, mod, field->subspace_terms[j][0]);
    for (size_t i = stop; i-- > start;) {
        for (uint64_t *at = data + i * pitch; at < data + (i + 1) * pitch; at += LANES) {
            wide sum = {splat(0), splat(0)};
            /* s_0' is 1. */
            for (size_t bits = i & ~(size_t)1; bits; bits &= bits - 1) {
                unsigned j = (unsigned)__builtin_ctzll(bits);
                sum = add_wide(sum, multiply_wide(load(at - (pitch << j)), slopes[j]));
            }
            store(at, reduce_by(how, mod, sum) ^ (i & 1 ? load(at - pitch) : splat(0)));
        }
    }
}

TARGET static void differentiate(const sc_field *field, uint64_t *data, size_t pitch, size_t start,
                                 size_t stop) {
    modulus mod = prepare(field);
    BY_METHOD(field, UINT64_MAX, differentiate_rows, mod, field, data, pitch, start, stop);
}

const sc_row_kernels FOR_PATH(sc_rows) = {LANES,      butterflies,  one_level,    two_levels,
                                          last_level, multiply_add, add,          scale_rows,
                                          read_rows,  write_rows,   differentiate};
