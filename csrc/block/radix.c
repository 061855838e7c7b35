#include "radix.h"

#include <stdlib.h>
#include <string.h>

#include "divisor.h"
#include "pace.h"

enum {
    MAX_GROUPS = 1536, /* a table of digit groups stays well inside the first cache */
    SWEEP = 4,         /* divisions that share one pass over a long number */
};

/* How to write the digits of one radix, several at a look-up. */
typedef struct {
    unsigned radix, group_digits;
    uint64_t group_size;           /* radix^group_digits */
    uint8_t groups[MAX_GROUPS][8]; /* the digits of each number below group_size */
} base;

typedef struct {
    const base *base;
    unsigned digits;
    sc_divisor size; /* radix^digits */
} chunk;

struct sc_radix {
    size_t bits, words, digits, chunk_count;
    bool by_shifts; /* the digits are the row's own bits */
    chunk *chunks;
    base bases[];
};

static void init_base(base *b, unsigned radix) {
    b->radix = radix;
    b->group_size = 1;
    for (b->group_digits = 0; b->group_digits < 8 && b->group_size * radix <= MAX_GROUPS;
         b->group_digits++)
        b->group_size *= radix;
    for (unsigned group = 0; group < b->group_size; group++)
        for (unsigned i = b->group_digits, rest = group; i--; rest /= radix)
            b->groups[group][i] = (uint8_t)(rest % radix);
}

/* As many of `most` digits as fit a word. */
static chunk new_chunk(const base *b, size_t most) {
    unsigned digits = 0;
    uint64_t size = 1;
    for (; digits < sc_min(most, 64) && size <= UINT64_MAX / b->radix; digits++)
        size *= b->radix;
    return (chunk){b, digits, sc_divisor_of(size)};
}

sc_radix *sc_radix_new(const sc_radix_run *runs, size_t run_count, size_t bits) {
    size_t room = 0;
    for (size_t r = 0; r < run_count; r++)
        room += runs[r].count / 7 + 1;
    sc_radix *plan = sc_alloc_zeroed(1, sizeof *plan + run_count * sizeof(base));
    if (!plan || !(plan->chunks = sc_alloc(room, sizeof(chunk)))) {
        free(plan);
        return NULL;
    }
    plan->bits = bits;
    plan->words = (bits + 63) / 64;
    size_t width = 0;
    for (size_t r = 0; r < run_count; r++) {
        init_base(&plan->bases[r], runs[r].radix);
        for (size_t left = runs[r].count; left; left -= plan->chunks[plan->chunk_count++].digits)
            plan->chunks[plan->chunk_count] = new_chunk(&plan->bases[r], left);
        plan->digits += runs[r].count;
        width += runs[r].count * sc_ceil_log2(runs[r].radix);
    }
    plan->by_shifts = width == bits;
    return plan;
}

void sc_radix_free(sc_radix *plan) {
    if (plan)
        free(plan->chunks);
    free(plan);
}

/* Divides limbs[top ... end) by the `width` chunks that end at `last`, last first. Their chains of
 * remainders are independent, so the processor overlaps them. */
static inline void sweep(const chunk *last, size_t width, uint64_t *limbs, size_t top, size_t end,
                         uint64_t *last_value) {
    uint64_t remainders[SWEEP] = {0};
    for (size_t i = top; i < end; i++) {
        uint64_t limb = limbs[i];
        for (size_t k = 0; k < width; k++)
            limb = sc_divide_step(&(last - k)->size, &remainders[k], limb);
        limbs[i] = limb;
    }
    for (size_t k = 0; k < width; k++)
        *(last_value - k) = remainders[k];
}

/* fractions[c] / 2^64 has chunk c's digits as its first. */
static void divide_into_chunks(const sc_radix *plan, const uint64_t *row, uint64_t *limbs,
                               uint64_t *fractions) {
    const size_t words = plan->words, padding = 64 * words - plan->bits;
    for (size_t i = 0; i < words; i++)
        limbs[i] = row[i] >> padding | (i ? row[i - 1] << 1 << (63 - padding) : 0);
    for (size_t left = plan->chunk_count, top = 0; left;) {
        while (top < words && limbs[top] == 0)
            top++;
        if (left >= 2 * SWEEP) {
            sweep(plan->chunks + left - 1, SWEEP, limbs, top, words, fractions + left - 1);
            left -= SWEEP;
        } else {
            sweep(plan->chunks + left - 1, 1, limbs, top, words, fractions + left - 1);
            left--;
        }
    }
    /* Rounding up adds at most 2^-64, less than a unit in the chunk's last place. */
    for (size_t c = 0; c < plan->chunk_count; c++)
        fractions[c] = sc_divide_step(&plan->chunks[c].size, &fractions[c], 0) + 1;
}

static void cut_into_chunks(const sc_radix *plan, const uint64_t *row, uint64_t *fractions) {
    for (size_t c = 0, at = 0; c < plan->chunk_count; c++) {
        const unsigned width = 63 - plan->chunks[c].size.shift;
        fractions[c] = width ? sc_get_bits(row, at, width) << (64 - width) : 0;
        at += width;
    }
}

/* May write up to seven bytes past the digits. */
static void write_digits(const sc_radix *plan, const uint64_t *fractions,
                         uint8_t *restrict digits) {
    for (size_t c = 0; c < plan->chunk_count; digits += plan->chunks[c++].digits) {
        const base *b = plan->chunks[c].base;
        uint64_t fraction = fractions[c];
        for (size_t i = 0; i < plan->chunks[c].digits; i += b->group_digits) {
            memcpy(digits + i, b->groups[(sc_u128)fraction * b->group_size >> 64], 8);
            fraction *= b->group_size;
        }
    }
}

static size_t row_work(const sc_radix *plan) {
    return plan->digits + (plan->by_shifts ? 0 : plan->words * plan->chunk_count);
}

sc_status sc_radix_split(const sc_radix *plan, const uint64_t *rows, size_t count,
                         uint8_t *digits) {
    uint64_t *limbs =
        sc_alloc(plan->words + plan->chunk_count + plan->digits / 8 + 2, sizeof *limbs);
    if (!limbs)
        return SC_NO_MEMORY;
    uint64_t *fractions = limbs + plan->words;
    uint8_t *roomy = (uint8_t *)(fractions + plan->chunk_count);
    sc_status status = SC_OK;
    for (size_t spent = 0; count && status == SC_OK;
         count--, rows += plan->words, digits += plan->digits) {
        if (plan->by_shifts)
            cut_into_chunks(plan, rows, fractions);
        else
            divide_into_chunks(plan, rows, limbs, fractions);
        const bool is_near_end = (count - 1) * plan->digits < 8;
        write_digits(plan, fractions, is_near_end ? roomy : digits);
        if (is_near_end)
            memcpy(digits, roomy, plan->digits);
        if (sc_should_stop_after(&spent, row_work(plan)))
            status = SC_INTERRUPTED;
    }
    free(limbs);
    return status;
}

/* The value of a chunk's digits. Sets a bit of *invalid if one is not below the radix. */
static inline uint64_t read_chunk(const chunk *c, const uint8_t *digits, uint64_t *invalid) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "eight digits are read as one word");
    const uint64_t lanes = UINT64_C(0x0001000100010001), low_halves = UINT64_C(0x0000ffff0000ffff);
    const uint64_t q = c->base->radix, q2 = q * q, q4 = q2 * q2, headroom = (256 - q) * lanes;
    uint64_t value = 0;
    size_t i = 0;
    for (uint64_t x; i + 8 <= c->digits; i += 8) {
        memcpy(&x, digits + i, 8);
        const uint64_t even = x & 255 * lanes, odd = x >> 8 & 255 * lanes;
        *invalid |= ((even + headroom) | (odd + headroom)) & 256 * lanes;
        x = even * q + odd;
        x = (x & low_halves) * q2 + (x >> 16 & low_halves);
        value = value * (q4 * q4) + (x & UINT32_MAX) * q4 + (x >> 32);
    }
    for (; i < c->digits; i++) {
        *invalid |= digits[i] >= q;
        value = value * q + digits[i];
    }
    return value;
}

static bool join_by_shifts(const sc_radix *plan, const uint8_t *digits, uint64_t *row) {
    sc_bit_writer writer = {.next = row};
    uint64_t invalid = 0;
    for (size_t c = 0; c < plan->chunk_count; digits += plan->chunks[c++].digits) {
        const uint64_t value = read_chunk(&plan->chunks[c], digits, &invalid);
        if (plan->chunks[c].size.value > 1)
            sc_write_bits(&writer, value, 63 - plan->chunks[c].size.shift);
    }
    sc_finish_word(&writer);
    return !invalid;
}

/* Horner's rule, on limbs with the lowest first. Each chunk adds a limb, so nothing overflows. */
static bool join_by_products(const sc_radix *plan, const uint8_t *digits, uint64_t *limbs,
                             uint64_t *row) {
    uint64_t invalid = 0;
    for (size_t c = 0; c < plan->chunk_count; digits += plan->chunks[c++].digits) {
        const uint64_t size = plan->chunks[c].size.value;
        uint64_t carry = read_chunk(&plan->chunks[c], digits, &invalid);
        for (size_t i = 0; i < c; i++) {
            const sc_u128 product = (sc_u128)limbs[i] * size;
            limbs[i] = (uint64_t)product + carry;
            carry = (uint64_t)(product >> 64) + (limbs[i] < carry);
        }
        limbs[c] = carry;
    }
    for (size_t i = plan->bits / 64; i < plan->chunk_count; i++)
        invalid |= i == plan->bits / 64 ? limbs[i] >> plan->bits % 64 : limbs[i];
    const size_t words = plan->words, padding = 64 * words - plan->bits;
    for (size_t i = 0; i < words; i++)
        row[words - 1 - i] = limbs[i] << padding | (i ? limbs[i - 1] >> 1 >> (63 - padding) : 0);
    return !invalid;
}

sc_status sc_radix_join(const sc_radix *plan, const uint8_t *digits, size_t count, uint64_t *rows,
                        uint8_t *ok) {
    uint64_t *limbs = sc_alloc(plan->chunk_count, sizeof *limbs);
    sc_status status = limbs ? SC_OK : SC_NO_MEMORY;
    for (size_t i = 0, spent = 0; i < count && status == SC_OK;
         i++, rows += plan->words, digits += plan->digits) {
        ok[i] = plan->by_shifts ? join_by_shifts(plan, digits, rows)
                                : join_by_products(plan, digits, limbs, rows);
        if (!ok[i])
            memset(rows, 0, plan->words * sizeof *rows);
        if (sc_should_stop_after(&spent, row_work(plan)))
            status = SC_INTERRUPTED;
    }
    free(limbs);
    return status;
}
