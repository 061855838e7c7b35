#include "digits.h"

/* Digits are split a tile at a time, by the fastest method that suits the whole tile. */
enum { TILE = 1024, TILES_A_POLL = 64 };

SC_BIT_TWIDDLING
sc_status sc_digit_widths(sc_digit_run *run, size_t limit) {
    uint64_t gauge = UINT64_C(1) << 63, radix = run->first, step = run->step;
    uint8_t *widths = run->widths;
    size_t left = limit;
    for (size_t i = 0, count = run->count; i < count; i++, radix += step) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        unsigned length = sc_bit_length(radix);
        sc_u128 product = (sc_u128)gauge * (radix << (64 - length));
        uint64_t high = (uint64_t)(product >> 64), full = high >> 63;
        gauge = full ? high : (uint64_t)(product >> 63);
        widths[i] = (uint8_t)sc_min(length - 1 + full, left);
        left -= widths[i];
    }
    run->bits = limit - left;
    return SC_OK;
}

/* Up to TILE digits of a run, whose radices all have `length` bits. */
typedef struct {
    uint64_t radix, step, least;
    size_t count;
    unsigned length;
    const uint8_t *widths;
} tile;

static tile tile_at(const sc_digit_run *run, size_t first) {
    uint64_t radix = run->first + first * run->step;
    unsigned length = sc_bit_length(radix);
    size_t count = sc_min(TILE, run->count - first);
    if (run->step)
        count = sc_min(count - 1, (sc_low_mask(length) - radix) / run->step) + 1;
    return (tile){radix, run->step, run->least, count, length, run->widths + first};
}

/* Whether these digits have the radix 2^T - 1 and the width T, as nearly all tags do. Dividing
 * state · 2^T + fresh by that radix gives state + (state + fresh) / radix, with no product. */
SC_INLINE bool is_mersenne(uint64_t radix, uint64_t step, const uint8_t *widths, size_t count) {
    unsigned length = sc_bit_length(radix);
    if (step || radix != sc_low_mask(length) || length < 24 || length > 62)
        return false;
    uint8_t differ = 0;
    for (size_t i = 0; i < count; i++)
        differ |= widths[i] ^ (uint8_t)length;
    return !differ;
}

SC_INLINE void split_mersenne(sc_stack *stack, tile part, uint64_t *digits) {
    const uint64_t *words = stack->words;
    uint64_t state = stack->state;
    size_t cursor = stack->cursor;
    for (size_t i = 0; i < part.count; i++, cursor += part.length) {
        uint64_t sum = state + sc_get_bits(words, cursor, part.length);
        uint64_t carry = sum >> part.length, rest = (sum & part.radix) + carry;
        state += carry;
        while (__builtin_expect(rest >= part.radix, 0))
            rest -= part.radix, state++;
        digits[i] = rest + part.least;
    }
    stack->state = state, stack->cursor = cursor;
}

/* Hardware division is slow, and each waits for the last. So multiply the dividend's top by a
 * reciprocal, which waits for nothing, and is so close that the quotient is seldom off, and then by
 * one. The remainder shows which way, so the result is exact whatever the floating point did.
 * Below 2^61, a radix is `narrow`: the remainder's low word is enough to show that. */
SC_INLINE void split_by_reciprocal(sc_stack *stack, tile part, bool narrow, bool steps,
                                   uint64_t *digits) {
    const uint64_t *words = stack->words;
    uint64_t state = stack->state, radix = part.radix;
    size_t cursor = stack->cursor;
    double scale = 0x1p62 * (double)(UINT64_C(1) << (part.length - 1));
    double divisor = (double)radix, step = (double)part.step;
    for (size_t i = 0; i < part.count; i++) {
        unsigned width = part.widths[i], shift = cursor % 64;
        /* The fresh bits are on top. Whatever follows them is a fraction, and does no harm. */
        uint64_t window = words[cursor / 64] << shift;
        cursor += width;
        window |= words[(cursor - 1) / 64] >> 1 >> (63 - shift);
        uint64_t fresh = window >> (-width & 63), top = state << 13 | window >> 51;
        uint64_t reciprocal = (uint64_t)(int64_t)(scale / divisor);
        uint64_t quotient =
            (uint64_t)((sc_u128)top * reciprocal >> 64) >> (part.length + 10 - width);
        sc_i128 rest =
            narrow ? (int64_t)((state << width | fresh) - quotient * radix)
                   : (sc_i128)(((sc_u128)state << width | fresh) - (sc_u128)quotient * radix);
        if (__builtin_expect(narrow ? (uint64_t)rest >= radix : (sc_u128)rest >= radix, 0)) {
            for (; rest < 0; quotient--)
                rest += radix;
            for (; rest >= radix; quotient++)
                rest -= radix;
        }
        digits[i] = (uint64_t)rest + part.least, state = quotient;
        if (steps)
            radix += part.step, divisor += step;
    }
    stack->state = state, stack->cursor = cursor;
}

static void split_by_division(sc_stack *stack, tile part, uint64_t *digits) {
    for (size_t i = 0; i < part.count; i++, part.radix += part.step) {
        unsigned width = part.widths[i];
        sc_u128 dividend = (sc_u128)stack->state << width;
        dividend |= width ? sc_get_bits(stack->words, stack->cursor, width) : 0;
        digits[i] = (uint64_t)(dividend % part.radix) + part.least;
        stack->state = (uint64_t)(dividend / part.radix), stack->cursor += width;
    }
}

SC_BIT_TWIDDLING
sc_status sc_split_digits(sc_stack *stack, const sc_digit_run *run, uint64_t *digits) {
    for (size_t first = 0, tiles = 1; first < run->count; tiles++) {
        if (tiles % TILES_A_POLL == 0 && sc_should_stop())
            return SC_INTERRUPTED;
        tile part = tile_at(run, first);
        /* The radix is 1, or the stack runs out, after which every width is zero. */
        if (part.length == 1 || part.widths[part.count - 1] + 1u < part.length)
            split_by_division(stack, part, digits + first);
        else if (is_mersenne(part.radix, part.step, part.widths, part.count))
            split_mersenne(stack, part, digits + first);
        else if (part.length > 61)
            split_by_reciprocal(stack, part, false, true, digits + first);
        else if (part.step)
            split_by_reciprocal(stack, part, true, true, digits + first);
        else
            split_by_reciprocal(stack, part, true, false, digits + first);
        first += part.count;
    }
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_status sc_join_digits(sc_stack *stack, const sc_digit_run *run, const uint64_t *digits) {
    sc_joiner joiner = sc_start_joining(stack, run);
    const uint8_t *widths = run->widths;
    uint64_t step = run->step, least = run->least;
    for (size_t i = run->count, tiles = 1; i; tiles++) {
        if (tiles % TILES_A_POLL == 0 && sc_should_stop())
            return SC_INTERRUPTED;
        size_t first = i - sc_min(i, TILE);
        uint64_t radix = run->first + (i - 1) * step;
        if (is_mersenne(radix, step, widths + first, i - first)) {
            for (unsigned width = widths[first]; i > first;) {
                int64_t excess = (int64_t)(digits[--i] - least - joiner.state);
                joiner.state += (uint64_t)(excess >> width);
                sc_push_bits(&joiner, (uint64_t)excess & radix, width);
            }
        } else if (radix >> 63) {
            for (; i > first; radix -= step) {
                unsigned width = widths[--i];
                sc_u128 whole = (sc_u128)joiner.state * radix + (digits[i] - least);
                joiner.state = (uint64_t)(whole >> width);
                sc_push_bits(&joiner, (uint64_t)whole & sc_low_mask(width), width);
            }
        } else {
            for (; i > first; radix -= step)
                i--, sc_join_digit(&joiner, digits[i] - least, radix, widths[i]);
        }
    }
    sc_finish_joining(&joiner, stack);
    return SC_OK;
}
