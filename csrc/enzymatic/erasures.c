/* Let Λ be the product of x - a over the erased points. The check for Λ / (x - a) reads
 *
 *     d(a) · Λ'(a) = Σ_i w(i) · Λ(i) / (a - i),
 *
 * where w is the rest of the word, or any word with the same power sums up to s. One such lies on
 * the first K = 3^k > s points: the values of the sum of the polynomials that interpolate each
 * block of K. Let g take the values w · Λ on those points. By Lagrange's formula, the sum above is
 * g(a) · W_k' / W_k(a) outside them, and g'(a) - w(a) · Λ'(a) among them. */
#include "erasures.h"

#include <stdlib.h>
#include <string.h>

#include "transform.h"

/* What all the columns share. */
typedef struct {
    sc_ternary_basis basis;
    const uint64_t *erased;
    size_t s;
    unsigned k, span;  /* of a block, and of the rows that are read at once */
    sc_trits *locator; /* Λ on the first block */
    sc_trits *weights; /* what turns g(a) or g'(a) into d(a) */
    sc_trits *room;    /* for 3^span */
} erasures;

static unsigned levels_for(size_t count) {
    unsigned levels = 0;
    for (size_t size = 1; size < count; size *= 3)
        levels++;
    return levels;
}

/* The coefficients of Λ, by a product tree. `locator` is zero on entry, with room for the least
 * power of 3 above s. */
static sc_status build_locator(const sc_ternary_basis *basis, const uint64_t *erased, size_t s,
                               sc_trits *locator) {
    const unsigned levels = levels_for(s + 1);
    const size_t size = basis->size[levels];
    sc_trits *other = sc_alloc_zeroed(size, sizeof *other);
    if (!other)
        return SC_NO_MEMORY;
    sc_status status = SC_OK;
    bool going = true;
    if (levels <= 2) {
        for (size_t x = 0; x < size; x++)
            locator[x] = sc_trits_of(1);
        for (size_t i = 0; i < s; i++) {
            const sc_trits root = sc_trits_of(erased[i]);
            for (size_t x = 0; x < size; x++)
                other[x] = sc_trits_subtract(sc_trits_of(x), root);
            sc_ternary_multiply(&basis->field, locator, other, size);
        }
    } else if (!(status = build_locator(basis, erased, s / 2, locator)) &&
               !(status = build_locator(basis, erased + s / 2, s - s / 2, other))) {
        going = sc_ternary_evaluate(basis, locator, levels, 0, NULL, 0) &&
                sc_ternary_evaluate(basis, other, levels, 0, NULL, 0) &&
                sc_ternary_multiply(&basis->field, locator, other, size);
    }
    free(other);
    if (status)
        return status;
    going = going && sc_ternary_interpolate(basis, locator, levels, levels, 0, SIZE_MAX);
    return going ? SC_OK : SC_INTERRUPTED;
}

/* A polynomial's values at erased points `start` to `stop` - 1. */
static bool evaluate_erased(const erasures *code, const sc_trits *polynomial, size_t start,
                            size_t stop, sc_trits *values) {
    const size_t size = code->basis.size[code->k];
    for (size_t end = start; start < stop; start = end) {
        const size_t first = code->erased[start] / size * size;
        while (end < stop && code->erased[end] < first + size)
            end++;
        memcpy(code->room, polynomial, size * sizeof *polynomial);
        if (!sc_ternary_evaluate(&code->basis, code->room, code->k, first, code->erased + start,
                                 end - start))
            return false;
        for (size_t i = start; i < end; i++)
            values[i] = code->room[code->erased[i] - first];
    }
    return true;
}

/* Montgomery's trick, as a tree. No entry is zero, and `room` holds n. */
static bool invert_all(const sc_trit_field *field, sc_trits *x, size_t n, sc_trits *room) {
    const size_t half = n / 2;
    if (n % 2)
        x[n - 1] = sc_trits_invert(field, x[n - 1]);
    if (!half)
        return true;
    memcpy(room, x, half * sizeof *x);
    if (!sc_ternary_multiply(field, room, x + half, half) ||
        !invert_all(field, room, half, room + half))
        return false;
    for (size_t i = 0; i < half; i++) {
        const sc_trits other = x[half + i];
        x[half + i] = x[i], x[i] = other;
    }
    return sc_ternary_multiply(field, x, room, half) &&
           sc_ternary_multiply(field, x + half, room, half);
}

/* `work` has room for a block. */
static sc_status prepare(const erasures *code, sc_trits *work) {
    const sc_ternary_basis *basis = &code->basis;
    const sc_trit_field *field = &basis->field;
    const size_t size = basis->size[code->k];
    const sc_status status = build_locator(basis, code->erased, code->s, code->locator);
    if (status)
        return status;
    memcpy(work, code->locator, size * sizeof *work);
    if (!sc_ternary_evaluate(basis, code->locator, code->k, 0, NULL, 0) ||
        !sc_ternary_differentiate(basis, work, code->k) ||
        !evaluate_erased(code, work, 0, code->s, code->weights))
        return SC_INTERRUPTED;
    const sc_trits off_slope = sc_trits_invert(field, basis->slope[code->k]);
    for (size_t i = 0; i < code->s; i++) {
        const size_t block = code->erased[i] / size;
        if (i && block == code->erased[i - 1] / size)
            work[i] = work[i - 1];
        else if (block)
            work[i] = sc_trits_multiply(field, off_slope,
                                        sc_ternary_subspace(basis, code->k, block * size));
        else
            work[i] = sc_trits_of(1);
    }
    const bool going = sc_ternary_multiply(field, code->weights, work, code->s) &&
                       invert_all(field, code->weights, code->s, work);
    return going ? SC_OK : SC_INTERRUPTED;
}

static sc_trits load_trits(const uint8_t *trits, size_t count) {
    const uint64_t ones = UINT64_C(0x0101010101010101), gather = UINT64_C(0x0102040810204080);
    sc_trits a = {0, 0};
    for (; count % 8; count--) {
        a.plus = a.plus << 1 | (trits[count - 1] & 1);
        a.minus = a.minus << 1 | (trits[count - 1] >> 1 & 1);
    }
    for (; count; count -= 8) {
        uint64_t bytes;
        memcpy(&bytes, trits + count - 8, sizeof bytes);
        bytes = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(bytes) : bytes;
        a.plus = a.plus << 8 | (bytes & ones) * gather >> 56;
        a.minus = a.minus << 8 | (bytes >> 1 & ones) * gather >> 56;
    }
    return a;
}

static void store_trits(sc_trits a, uint8_t *trits, size_t count) {
    for (size_t j = 0; j < count; j++)
        trits[j] = (uint8_t)((a.plus >> j & 1) | (a.minus >> j & 1) << 1);
}

/* The word w on the first block, for the `width` trits of each row from `trits` on. */
static bool shorten(const erasures *code, const sc_ternary_table *table, const uint8_t *trits,
                    size_t width, sc_trits *w) {
    const sc_ternary_basis *basis = &code->basis;
    const size_t size = basis->size[code->k], span = basis->size[code->span];
    const bool alone = size >= table->rows;
    memset(w, 0, size * sizeof *w);
    for (size_t first = 0, next = 0; first < table->rows; first += span) {
        size_t end = first;
        for (size_t i = first; i < first + span; i++) {
            const bool erased = next < code->s && code->erased[next] == i;
            next += erased;
            code->room[i - first] = (sc_trits){0, 0};
            if (!erased && i < table->rows)
                code->room[i - first] = load_trits(trits + i * table->stride, width), end = i + 1;
        }
        if (!alone && !sc_ternary_interpolate(basis, code->room, code->k, code->span, first, end))
            return false;
        for (const sc_trits *block = code->room; block < code->room + span; block += size)
            for (size_t i = 0; i < size; i++)
                w[i] = sc_trits_add(w[i], block[i]);
    }
    return alone || sc_ternary_evaluate(basis, w, code->k, 0, NULL, 0);
}

/* Fills as many columns as share a word. `g` has room for a block, and `values` for s. */
static bool fill_word(const erasures *code, const sc_ternary_table *table, uint8_t *trits,
                      size_t width, sc_trits *g, sc_trits *values) {
    const sc_ternary_basis *basis = &code->basis;
    const size_t size = basis->size[code->k], s = code->s;
    if (!shorten(code, table, trits, width, g))
        return false;
    size_t among = 0;
    for (; among < s && code->erased[among] < size; among++)
        store_trits(g[code->erased[among]], trits + code->erased[among] * table->stride, width);
    if (!sc_ternary_multiply(&basis->field, g, code->locator, size) ||
        !sc_ternary_interpolate(basis, g, code->k, code->k, 0, SIZE_MAX) ||
        !evaluate_erased(code, g, among, s, values) ||
        (among && !sc_ternary_differentiate(basis, g, code->k)) ||
        !evaluate_erased(code, g, 0, among, values) ||
        !sc_ternary_multiply(&basis->field, values, code->weights, s))
        return false;
    for (size_t i = 0; i < s; i++) {
        uint8_t *row = trits + code->erased[i] * table->stride;
        store_trits(i < among ? sc_trits_subtract(values[i], load_trits(row, width)) : values[i],
                    row, width);
    }
    return true;
}

sc_status sc_ternary_fill(const sc_ternary_table *table, const uint64_t *erased, size_t s) {
    const unsigned levels = levels_for(table->rows), k = levels_for(s + 1);
    erasures code = {.erased = erased, .s = s, .k = k};
    code.span = (unsigned)sc_max(k, sc_min(levels, SC_TERNARY_LEAF_LEVELS));
    sc_ternary_basis_init(&code.basis, sc_trit_field_of(table->m, table->modulus), levels);
    const size_t size = code.basis.size[k];
    sc_trits *g = sc_alloc_zeroed(2 * (size + s) + code.basis.size[code.span], sizeof *g);
    if (!g)
        return SC_NO_MEMORY;
    sc_trits *values = g + size;
    code.weights = values + s, code.locator = code.weights + s, code.room = code.locator + size;
    sc_status status = prepare(&code, g);

    const size_t total = table->columns * table->m, word = 64 / table->m * table->m;
    for (size_t offset = 0; !status && offset < total; offset += word)
        if (!fill_word(&code, table, table->trits + offset, sc_min(total - offset, word), g,
                       values) ||
            sc_should_stop())
            status = SC_INTERRUPTED;
    free(g);
    return status;
}
