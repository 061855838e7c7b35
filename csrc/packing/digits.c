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

SC_BIT_TWIDDLING
sc_status sc_split_digits(sc_stack *stack, const sc_radices *radices, const uint8_t *widths,
                          uint64_t *digits) {
    const uint64_t *words = stack->words;
    uint64_t state = stack->state, radix = radices->first, step = radices->step;
    size_t cursor = stack->cursor, count = radices->count;
    for (size_t i = 0; i < count; i++, radix += step) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        unsigned width = widths[i], length = sc_bit_length(radix);
        if (!width) {
            digits[i] = state % radix, state /= radix;
            continue;
        }
        /* Hardware division is slow, and each waits for the last. So multiply the dividend's top
         * by a reciprocal, which waits for nothing, and is so close that the loops below seldom
         * run. They make the result exact, whatever the floating point did. */
        uint64_t fresh = sc_get_bits(words, cursor, width) << (64 - width);
        uint64_t top = state << 13 | fresh >> 51;
        uint64_t reciprocal =
            (uint64_t)(int64_t)(0x1p124 / (double)(int64_t)(radix << (64 - length) >> 1));
        unsigned excess = length - width + 10;
        uint64_t quotient = excess < 64 ? (uint64_t)((sc_u128)top * reciprocal >> 64) >> excess : 0;
        sc_u128 dividend = ((sc_u128)state << 64 | fresh) >> (64 - width);
        sc_u128 rest = dividend - (sc_u128)quotient * radix;
        if (__builtin_expect(rest >= radix, 0)) {
            for (; (sc_i128)rest < 0; quotient--)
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
