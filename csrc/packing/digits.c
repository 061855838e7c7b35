#include "digits.h"

#include "bits.h"

SC_BIT_TWIDDLING
sc_status sc_digit_widths(const sc_radices *radices, size_t limit, uint8_t *widths, size_t *total) {
    uint64_t gauge = UINT64_C(1) << 63, radix = radices->first;
    size_t left = limit;
    for (size_t i = 0; i < radices->count; i++, radix += radices->step) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        unsigned length = sc_bit_length(radix);
        sc_u128 product = (sc_u128)gauge * (radix << (64 - length));
        uint64_t high = (uint64_t)(product >> 64), full = high >> 63;
        gauge = full ? high : (uint64_t)(product >> 63);
        widths[i] = (uint8_t)sc_min(length - 1 + full, left);
        left -= widths[i];
    }
    *total = limit - left;
    return SC_OK;
}

/* 2^124 over the radix, once that is shifted to have 63 bits. */
static inline uint64_t reciprocal_of(uint64_t radix, unsigned length) {
    return (uint64_t)(int64_t)(0x1p124 / (double)(int64_t)(radix << (64 - length) >> 1));
}

/* Hardware division is slow, and each waits for the last. So multiply the dividend's top by a
 * reciprocal, which waits for nothing, and is so close that the quotient is seldom off, and then by
 * one. The remainder shows which way, so the result is exact whatever the floating point did.
 * Below 2^61, a radix is `narrow`: the remainder's low word is enough to show that. */
static inline __attribute__((always_inline)) sc_status split(sc_stack *stack, uint64_t radix,
                                                             uint64_t step, size_t count,
                                                             bool narrow, const uint8_t *widths,
                                                             uint64_t *digits) {
    const uint64_t *words = stack->words;
    uint64_t state = stack->state;
    size_t cursor = stack->cursor;
    unsigned length = sc_bit_length(radix);
    uint64_t reciprocal = reciprocal_of(radix, length);
    for (size_t i = 0; i < count; i++, radix += step) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        if (step)
            length = sc_bit_length(radix), reciprocal = reciprocal_of(radix, length);
        unsigned width = widths[i];
        if (__builtin_expect(!width || width + 1 < length, 0)) {
            /* The radix is 1, or the stack has run out. */
            sc_u128 dividend = (sc_u128)state << width;
            dividend |= width ? sc_get_bits(words, cursor, width) : 0;
            digits[i] = (uint64_t)(dividend % radix), state = (uint64_t)(dividend / radix);
            cursor += width;
            continue;
        }
        uint64_t fresh = sc_get_bits(words, cursor, width);
        uint64_t top = state << 13 | fresh << (64 - width) >> 51;
        uint64_t quotient = (uint64_t)((sc_u128)top * reciprocal >> 64) >> (length - width + 10);
        sc_i128 rest =
            narrow ? (int64_t)((state << width | fresh) - quotient * radix)
                   : (sc_i128)(((sc_u128)state << width | fresh) - (sc_u128)quotient * radix);
        if (__builtin_expect(narrow ? (uint64_t)rest >= radix : (sc_u128)rest >= radix, 0)) {
            for (; rest < 0; quotient--)
                rest += radix;
            for (; rest >= radix; quotient++)
                rest -= radix;
        }
        digits[i] = (uint64_t)rest, state = quotient, cursor += width;
    }
    stack->state = state, stack->cursor = cursor;
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_status sc_split_digits(sc_stack *stack, const sc_radices *radices, const uint8_t *widths,
                          uint64_t *digits) {
    uint64_t first = radices->first, step = radices->step;
    size_t count = radices->count;
    if (!count)
        return SC_OK;
    if ((first + (count - 1) * step) >> 61)
        return split(stack, first, step, count, false, widths, digits);
    return step ? split(stack, first, step, count, true, widths, digits)
                : split(stack, first, 0, count, true, widths, digits);
}

SC_BIT_TWIDDLING
sc_status sc_join_digits(sc_stack *stack, const sc_radices *radices, const uint8_t *widths,
                         const uint64_t *digits) {
    uint64_t state = stack->state, step = radices->step;
    uint64_t radix = radices->first + radices->count * step;
    /* Words fill from their low end. `pending` is the last `used` bits of the word before `end`. */
    uint64_t *end = stack->words + (stack->cursor + 63) / 64;
    unsigned used = -stack->cursor % 64;
    uint64_t pending = used ? end[-1] & sc_low_mask(used) : 0;
    for (size_t i = radices->count; i--;) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        unsigned width = widths[i];
        radix -= step;
        sc_u128 whole = (sc_u128)state * radix + digits[i];
        uint64_t spilled = (uint64_t)whole & sc_low_mask(width);
        state = (uint64_t)(whole >> width);
        pending |= spilled << used;
        if (used + width >= 64) {
            *--end = pending;
            pending = spilled >> 1 >> (63 - used);
        }
        used = (used + width) % 64;
    }
    if (used)
        end[-1] = (end[-1] & ~sc_low_mask(used)) | pending;
    stack->state = state, stack->cursor = (size_t)(end - stack->words) * 64 - used;
    return SC_OK;
}
