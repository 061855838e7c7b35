/* Bits to digits of any radices and back, in linear time and with next to no loss.
 *
 * A bit string serves as a stack, whose top is at `cursor`, beside a state of about SC_STATE_BITS
 * bits. To split off a digit, shift widths[i] bits from the stack into the state, and divide by the
 * radix. The widths keep pace with the product of the radices, whatever the data, so the state
 * keeps its size and each division wastes under 2^-36 bit. Joining is the exact reverse. */
#ifndef SC_DIGITS_H
#define SC_DIGITS_H

#include "runtime.h"

enum { SC_STATE_BITS = 40 };

/* Digit i has radix first + i · step, from 1 to 2^64 - 1. */
typedef struct {
    uint64_t first, step;
    size_t count;
} sc_radices;

/* The state stays below 2^(SC_STATE_BITS + 10). */
typedef struct {
    uint64_t *words, state;
    size_t cursor;
} sc_stack;

/* widths[i] = how many bits longer radix i makes the running product, which is kept to its leading
 * 64 bits and starts as 2^63; cut short so that their sum, *total, is at most `limit`. */
sc_status sc_digit_widths(const sc_radices *radices, size_t limit, uint8_t *widths, size_t *total);

sc_status sc_split_digits(sc_stack *stack, const sc_radices *radices, const uint8_t *widths,
                          uint64_t *digits);
sc_status sc_join_digits(sc_stack *stack, const sc_radices *radices, const uint8_t *widths,
                         const uint64_t *digits);

#endif
