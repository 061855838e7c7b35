#include "bases.h"

#include <string.h>

/* Stored XOR SC_BASE_UNKNOWN, so that the letters left out need no entry. */
static const uint8_t BASE_OF[256] = {
    ['A'] = 4, ['C'] = 5, ['G'] = 6, ['T'] = 7, ['U'] = 7,
    ['a'] = 4, ['c'] = 5, ['g'] = 6, ['t'] = 7, ['u'] = 7,
};

void sc_bases_from_letters(const uint8_t *letters, size_t n, uint8_t *bases) {
    for (size_t i = 0; i < n; i++)
        bases[i] = BASE_OF[letters[i]] ^ SC_BASE_UNKNOWN;
}

static uint8_t complement(uint8_t base) {
    return base < SC_BASE_UNKNOWN ? 3 - base : base;
}

void sc_bases_flip(uint8_t *bases, size_t n) {
    for (size_t i = 0; i < (n + 1) / 2; i++) {
        uint8_t left = bases[i], right = bases[n - 1 - i];
        bases[i] = complement(right);
        bases[n - 1 - i] = complement(left);
    }
}

void sc_record_pack(const uint8_t *bases, size_t n, uint8_t *record, size_t size) {
    size_t i = 0;
    for (; i < size && 2 * i + 1 < n; i++)
        record[i] = (uint8_t)(bases[2 * i] << 4 | bases[2 * i + 1]);
    for (; i < size; i++)
        record[i] = (uint8_t)((2 * i < n ? bases[2 * i] : SC_BASE_END) << 4 | SC_BASE_END);
}

size_t sc_record_unpack(const uint8_t *restrict record, size_t size, uint8_t *restrict bases) {
    for (size_t i = 0; i < size; i++) {
        bases[2 * i] = record[i] >> 4;
        bases[2 * i + 1] = record[i] & 15;
    }
    const uint8_t *end = memchr(bases, SC_BASE_END, 2 * size);
    return end ? (size_t)(end - bases) : 2 * size;
}
