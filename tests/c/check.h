/* The whole test framework: a check that stops the program, and seeded random numbers. */
#ifndef SC_CHECK_H
#define SC_CHECK_H

#include <stdio.h>
#include <stdlib.h>

#include "bits.h"

#define CHECK(condition)                                                                           \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition);                \
            exit(1);                                                                               \
        }                                                                                          \
    } while (0)

static inline uint64_t random_word(void) {
    static uint64_t drawn;
    return sc_stream_word(1, drawn++);
}

static inline uint64_t random_below(uint64_t limit) {
    return random_word() % limit;
}

#endif
