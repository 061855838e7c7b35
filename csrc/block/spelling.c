#include "spelling.h"

#include <stdlib.h>
#include <string.h>

#include "pace.h"

/* A row is one chain of divisions, so the processor is given this many at a time. */
enum { SIDE_BY_SIDE = 32 };

static uint64_t power(uint64_t base, size_t exponent) {
    return exponent ? base * power(base, exponent - 1) : 1;
}

static sc_symbol_group group_of(const sc_spelling *plan, unsigned q, size_t symbols) {
    const size_t at_once = SC_SPELLING_TABLE_BITS / plan->symbol_bits;
    sc_symbol_group group = {.values = sc_divisor_of(power(q, symbols)),
                             .bits = (unsigned)symbols * plan->symbol_bits,
                             .lookups = (unsigned)((symbols - 1) / at_once)};
    group.first = power(q, symbols - group.lookups * at_once);
    sc_u128 rest = 1;
    for (size_t limb = 0; limb < 3; limb++, rest = (rest << 64) % group.values.value)
        group.inverse[limb] = (uint64_t)((rest << 64) / group.values.value);
    return group;
}

static void fill_tables(sc_spelling *plan, unsigned q) {
    const unsigned b = plan->symbol_bits, at_once = SC_SPELLING_TABLE_BITS / b;
    plan->lookup_values = power(q, at_once);
    for (unsigned value = 1; value < plan->lookup_values; value++)
        plan->packed[value] = (uint16_t)((unsigned)plan->packed[value / q] << b | value % q);
    for (unsigned lane = b; lane + b <= 64; lane *= 2, plan->levels++) {
        for (unsigned at = 0; at < 64; at += 2 * lane)
            plan->lane_masks[plan->levels] |= sc_low_mask(lane) << at;
        plan->lane_gaps[plan->levels] = (UINT64_C(1) << lane) - power(q, lane / b);
    }
}

sc_status sc_spelling_init(sc_spelling *plan, size_t n, unsigned q) {
    const unsigned b = sc_ceil_log2(q);
    const size_t size = (q == 1u << b ? 63 : 64) / b; /* so that q^size fits a word too */
    *plan = (sc_spelling){.word_bits = n * b, .groups = (n + size - 1) / size, .symbol_bits = b};
    plan->shifts = sc_alloc(plan->groups, sizeof *plan->shifts);
    plan->ranges = sc_alloc(plan->groups, sizeof *plan->ranges);
    if (!plan->shifts || !plan->ranges)
        return SC_NO_MEMORY;
    fill_tables(plan, q);
    plan->whole = group_of(plan, q, size);
    plan->last = group_of(plan, q, n - (plan->groups - 1) * size);
    plan->head_radix = 1;
    for (size_t g = plan->groups; g--;) {
        const sc_symbol_group *group = g + 1 < plan->groups ? &plan->whole : &plan->last;
        const sc_u128 range = (sc_u128)plan->head_radix * group->values.value;
        plan->shifts[g] = (uint8_t)sc_bit_length((uint64_t)(range >> SC_HEAD_BITS));
        plan->ranges[g] = plan->head_radix = (uint64_t)(range >> plan->shifts[g]);
        plan->tail_bits += plan->shifts[g];
    }
    return SC_OK;
}

void sc_spelling_free(sc_spelling *plan) {
    free(plan->shifts), free(plan->ranges);
    plan->shifts = NULL, plan->ranges = NULL;
}

static inline uint64_t high_product(uint64_t a, uint64_t b) {
    return (uint64_t)((sc_u128)a * b >> 64);
}

/* value / q^symbols as a fraction of 2^64, too large by less than a unit in its last symbol.
 * The product falls short by under 2^-64 of a unit, and a fraction that is not whole lies further
 * than that above a whole one. */
static inline uint64_t fraction_of(const sc_symbol_group *group, uint64_t value) {
    const uint64_t carried = high_product(value, group->inverse[2]);
    const uint64_t middle = value * group->inverse[1] + carried;
    return value * group->inverse[0] + high_product(value, group->inverse[1]) + (middle < carried) +
           1;
}

/* Hardware does not follow so many rows at once, so tails are fetched this far ahead. */
static inline size_t bits_ahead(sc_bit_rows rows) {
    return rows.stride <= 8192 ? SIDE_BY_SIDE * rows.stride : 1024;
}

/* Takes `shift` bits of each tail into its state, and divides off a group. Each loop is short
 * enough to keep to registers. */
SC_INLINE void divide(const sc_symbol_group group, unsigned shift, sc_bit_rows tails, size_t count,
                      uint64_t *restrict states, uint64_t *restrict fractions) {
    uint64_t rests[SIDE_BY_SIDE];
    const size_t ahead = bits_ahead(tails);
    for (size_t i = 0; i < count && shift; i++, tails.start += tails.stride) {
        __builtin_prefetch(tails.words + (tails.start + ahead) / 64);
        fractions[i] = sc_get_bits(tails.words, tails.start, shift);
    }
    for (size_t i = 0; i < count; i++) {
        rests[i] = shift ? states[i] >> (64 - shift) << group.values.shift : 0;
        states[i] = shift ? states[i] << 1 << (shift - 1) | fractions[i] : states[i];
    }
    for (size_t i = 0; i < count; i++)
        states[i] = sc_divide_step(&group.values, &rests[i], states[i]);
    for (size_t i = 0; i < count; i++)
        fractions[i] = fraction_of(&group, rests[i] >> group.values.shift);
}

/* With a constant symbol size, the look-ups of a whole group unroll. */
SC_INLINE void write_symbols(const sc_spelling *restrict plan, const sc_symbol_group group,
                             unsigned symbol_bits, unsigned lookups,
                             const uint64_t *restrict fractions, size_t count, sc_bit_rows words) {
    const unsigned at_once = SC_SPELLING_TABLE_BITS / symbol_bits;
    const uint64_t values = plan->lookup_values;
    for (size_t i = 0; i < count; i++, words.words += words.stride / 64) {
        uint64_t packed = plan->packed[high_product(fractions[i], group.first)];
        uint64_t fraction = fractions[i] * group.first;
        for (unsigned k = 0; k < lookups; k++, fraction *= values) {
            const uint64_t next = high_product(fraction, values);
            packed = packed << at_once * symbol_bits | (at_once > 1 ? plan->packed[next] : next);
        }
        sc_xor_bits(words.words, words.start, group.bits, packed);
    }
}

SC_INLINE void write_group(const sc_spelling *plan, const sc_symbol_group *group,
                           const uint64_t *fractions, size_t count, sc_bit_rows words) {
#define UNROLLED(b)                                                                                \
    if (plan->symbol_bits == b && group->lookups == (64 / b - 1) / (SC_SPELLING_TABLE_BITS / b))   \
        write_symbols(plan, *group, b, group->lookups, fractions, count, words);                   \
    else
    UNROLLED(2)
    UNROLLED(3)
    UNROLLED(4)
    UNROLLED(5)
    UNROLLED(6)
    UNROLLED(7)
    UNROLLED(8)
    write_symbols(plan, *group, plan->symbol_bits, group->lookups, fractions, count, words);
#undef UNROLLED
}

static sc_bit_rows from_row(sc_bit_rows rows, size_t row) {
    rows.start += row * rows.stride;
    return rows;
}

SC_BIT_TWIDDLING
sc_status sc_spell(const sc_spelling *plan, const uint64_t *heads, sc_bit_rows tails, size_t count,
                   sc_bit_rows words) {
    for (size_t row = 0, spent = 0; row < count; row += SIDE_BY_SIDE) {
        const size_t rows = sc_min(count - row, SIDE_BY_SIDE);
        uint64_t states[SIDE_BY_SIDE], fractions[SIDE_BY_SIDE];
        memcpy(states, heads + row, rows * sizeof *states);
        sc_bit_rows from = from_row(tails, row), to = from_row(words, row);
        for (size_t g = 0; g < plan->groups; g++) {
            const sc_symbol_group *group = g + 1 < plan->groups ? &plan->whole : &plan->last;
            divide(*group, plan->shifts[g], from, rows, states, fractions);
            write_group(plan, group, fractions, rows, to);
            from.start += plan->shifts[g], to.start += group->bits;
        }
        if (sc_should_stop_after(&spent, rows * plan->groups))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

/* Each row's group as a number. A level is the same for every row, so it is vectorised. */
SC_INLINE void read_group(const sc_spelling *restrict plan, unsigned bits, sc_bit_rows words,
                          size_t count, uint64_t *restrict values) {
    for (size_t i = 0; i < count; i++, words.words += words.stride / 64)
        values[i] = sc_get_bits(words.words, words.start, bits);
    for (unsigned level = 0, lane = plan->symbol_bits; lane < bits; level++, lane *= 2) {
        const uint64_t mask = plan->lane_masks[level], gap = plan->lane_gaps[level];
        for (size_t i = 0; i < count; i++)
            values[i] -= (values[i] >> lane & mask) * gap;
    }
}

/* The inverse of `divide`. A state that is out of range stays so, as `range` itself. */
SC_INLINE void multiply(uint64_t radix, unsigned shift, uint64_t range, sc_bit_rows tails,
                        size_t count, uint64_t *restrict states, const uint64_t *restrict values) {
    for (size_t i = 0; i < count; i++, tails.start += tails.stride) {
        const sc_u128 whole = (sc_u128)states[i] * radix + values[i];
        uint64_t state = (uint64_t)whole;
        if (shift) {
            sc_xor_bits(tails.words, tails.start, shift, state & UINT64_MAX >> (64 - shift));
            state = (uint64_t)(whole >> 64) << (64 - shift) | state >> 1 >> (shift - 1);
        }
        states[i] = state < range ? state : range;
    }
}

SC_BIT_TWIDDLING
sc_status sc_read_spelling(const sc_spelling *plan, sc_bit_rows words, size_t count,
                           uint64_t *heads, sc_bit_rows tails) {
    memset(heads, 0, count * sizeof *heads);
    words.start += plan->word_bits, tails.start += plan->tail_bits;
    for (size_t row = 0, spent = 0; row < count; row += SIDE_BY_SIDE) {
        const size_t rows = sc_min(count - row, SIDE_BY_SIDE);
        uint64_t values[SIDE_BY_SIDE];
        sc_bit_rows from = from_row(words, row), to = from_row(tails, row);
        for (size_t g = plan->groups; g--;) {
            const sc_symbol_group *group = g + 1 < plan->groups ? &plan->whole : &plan->last;
            from.start -= group->bits, to.start -= plan->shifts[g];
            read_group(plan, group->bits, from, rows, values);
            multiply(group->values.value, plan->shifts[g], plan->ranges[g], to, rows, heads + row,
                     values);
        }
        if (sc_should_stop_after(&spent, rows * plan->groups))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}
