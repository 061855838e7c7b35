/* Bits to digits of any radices and back, in linear time and with next to no loss.
 *
 * A bit string serves as a stack, whose top is at `cursor`, beside a state of about SC_STATE_BITS
 * bits. To split off a digit, shift widths[i] bits from the stack into the state, and divide by the
 * radix. The widths keep pace with the product of the radices, whatever the data, so the state
 * keeps its size and each division wastes under 2^-36 bit. Joining is the exact reverse. */
#ifndef SC_DIGITS_H
#define SC_DIGITS_H

#include "bits.h"
#include "runtime.h"

enum { SC_STATE_BITS = 40 };

/* Digit i has radix first + i · step, from 1 to 2^64 - 1, and is stored with `least` added. It
 * moves widths[i] bits, and the run `bits` in all. */
typedef struct {
    uint64_t first, step, least;
    size_t count, bits;
    uint8_t *widths;
} sc_digit_run;

/* The state stays below 2^(SC_STATE_BITS + 10), and the cursor above zero. */
typedef struct {
    uint64_t *words, state;
    size_t cursor;
} sc_stack;

/* Sets widths[i] to how many bits longer radix i makes the running product, which is kept to its
 * leading 64 bits and starts as 2^63; cut short so that `bits` is at most `limit`. */
sc_status sc_digit_widths(sc_digit_run *run, size_t limit);

sc_status sc_split_digits(sc_stack *stack, const sc_digit_run *run, uint64_t *digits);
sc_status sc_join_digits(sc_stack *stack, const sc_digit_run *run, const uint64_t *digits);

/* Joins a run's digits one at a time, the last first. Each waits for the one before, so a loop
 * that waits on memory to find its digits can join them at no further cost.
 *
 * Words fill from their low end: `pending` is the last `used` bits of the word before `end`. */
typedef struct {
    uint64_t state, pending, *end, kept;
    unsigned used;
} sc_joiner;

SC_INLINE sc_joiner sc_start_joining(const sc_stack *stack, const sc_digit_run *run) {
    uint64_t *end = stack->words + (stack->cursor + 63) / 64;
    unsigned used = -stack->cursor % 64;
    uint64_t kept = stack->words[(stack->cursor - run->bits - 1) / 64];
    return (sc_joiner){stack->state, end[-1] & sc_low_mask(used), end, kept, used};
}

/* Pushes a value below 2^width. It has no branch, since the widths follow no short pattern. */
SC_INLINE void sc_push_bits(sc_joiner *joiner, uint64_t value, unsigned width) {
    unsigned used = joiner->used, full = (used + width) / 64;
    uint64_t word = joiner->pending | value << used;
    joiner->end[-1] = word;
    joiner->end -= full;
    joiner->pending = (word & ((uint64_t)full - 1)) | value >> 1 >> (63 - used);
    joiner->used = (used + width) % 64;
}

/* For a radix below 2^63, whose width is then below 64. */
SC_INLINE void sc_join_digit(sc_joiner *joiner, uint64_t digit, uint64_t radix, unsigned width) {
    sc_u128 product = (sc_u128)joiner->state * radix;
    uint64_t low = (uint64_t)product + digit, high = (uint64_t)(product >> 64) + (low < digit);
    /* With a width of zero, the high word is zero too. */
    joiner->state = high << (-width & 63) | low >> width;
    sc_push_bits(joiner, low & ~(UINT64_MAX << width), width);
}

SC_INLINE void sc_finish_joining(const sc_joiner *joiner, sc_stack *stack) {
    joiner->end[-1] = (joiner->kept & ~sc_low_mask(joiner->used)) | joiner->pending;
    stack->state = joiner->state;
    stack->cursor = (size_t)(joiner->end - stack->words) * 64 - joiner->used;
}

#endif
