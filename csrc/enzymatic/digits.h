/* Numbers below 3^40, the most that fits a word, to and from their trits, the highest first. */
#ifndef SC_ENZYMATIC_DIGITS_H
#define SC_ENZYMATIC_DIGITS_H

#include "runtime.h"

enum { SC_DIGIT_TRITS = 40 };

sc_status sc_split_digits(const uint64_t *digits, size_t count, uint8_t *trits);
sc_status sc_join_trits(const uint8_t *trits, size_t count, uint64_t *digits);

#endif
