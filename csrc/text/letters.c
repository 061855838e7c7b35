#include "letters.h"

#include <string.h>

#include "bits.h"
#include "symbols/symbols.h"

#define LANES UINT64_C(0x0101010101010101)

static const char *const ALPHABETS[] = {"01", "ACGT"};

/* Eight letters, the first in the lowest byte, to 8 · bits bits with the first on top. Each letter
 * is spelled again from its symbol, and any difference is noted in `wrong`. */
SC_INLINE uint64_t eight_symbols(const uint8_t *text, unsigned bits, uint64_t *wrong) {
    uint64_t x;
    memcpy(&x, text, 8);
    if (bits == 1) {
        *wrong |= (x & ~LANES) ^ '0' * LANES;
        return (x & LANES) * UINT64_C(0x8040201008040201) >> 56;
    }
    uint64_t symbols = (x >> 1 ^ x >> 2) & 3 * LANES, high = symbols >> 1 & LANES;
    uint64_t spelled = 'A' * LANES + 2 * (symbols + high) + 11 * (symbols & high);
    *wrong |= (x & ~(0x20 * LANES)) ^ spelled;
    uint64_t fours = symbols * 0x40100401;
    return (fours >> 16 & 0xff00) | fours >> 56;
}

SC_INLINE bool pack_as(const uint8_t *text, size_t length, unsigned bits, uint64_t *row) {
    uint64_t wrong = 0;
    size_t per_word = 64 / bits, i = 0;
    for (; i + per_word <= length; i += per_word) {
        uint64_t word = 0;
        for (size_t j = 0; j < per_word; j += 8)
            word = word << 8 * bits | eight_symbols(text + i + j, bits, &wrong);
        *row++ = word;
    }
    if (i == length)
        return !wrong;
    uint64_t word = 0;
    unsigned room = 64;
    for (; i + 8 <= length; i += 8)
        word |= eight_symbols(text + i, bits, &wrong) << (room -= 8 * bits);
    if (i < length) {
        /* The last eight letters overlap those before, or are led by the alphabet's first. */
        uint8_t padded[8];
        const uint8_t *last = length < 8 ? padded : text + length - 8;
        if (length < 8)
            memcpy((uint8_t *)memset(padded, ALPHABETS[bits - 1][0], 8) + 8 - length, text, length);
        unsigned width = (unsigned)(length - i) * bits;
        word |= (eight_symbols(last, bits, &wrong) & sc_low_mask(width)) << (room - width);
    }
    *row = word;
    return !wrong;
}

bool sc_pack_letters(const uint8_t *text, size_t length, unsigned bits, uint64_t *row) {
    return bits == 1 ? pack_as(text, length, 1, row) : pack_as(text, length, 2, row);
}

void sc_read_letters(const uint8_t *text, size_t length, unsigned bits, bool may_be_symbols,
                     int16_t *entries) {
    /* One more than each letter's symbol. */
    static const uint8_t PLACES[2][256] = {
        {['0'] = 1, ['1'] = 2},
        {['A'] = 1, ['C'] = 2, ['G'] = 3, ['T'] = 4, ['a'] = 1, ['c'] = 2, ['g'] = 3, ['t'] = 4},
    };
    const uint8_t *places = PLACES[bits - 1];
    size_t letters = 0, unprintable = 0;
    for (size_t i = 0; i < length; i++) {
        entries[i] = places[text[i]] ? places[text[i]] - 1 : SC_FOREIGN;
        letters += places[text[i]] != 0, unprintable += text[i] < ' ' || text[i] > '~';
    }
    for (size_t i = 0; may_be_symbols && unprintable > letters && i < length; i++)
        entries[i] = text[i];
}

#define AFTER(a, b, c) {a, b, c, 'A'}, {a, b, c, 'C'}, {a, b, c, 'G'}, {a, b, c, 'T'}
#define AFTER_TWO(a, b) AFTER(a, b, 'A'), AFTER(a, b, 'C'), AFTER(a, b, 'G'), AFTER(a, b, 'T')
#define AFTER_ONE(a) AFTER_TWO(a, 'A'), AFTER_TWO(a, 'C'), AFTER_TWO(a, 'G'), AFTER_TWO(a, 'T')
static const char BASES_OF_BYTE[256][4] = {AFTER_ONE('A'), AFTER_ONE('C'), AFTER_ONE('G'),
                                           AFTER_ONE('T')};

/* The letters of the top byte of a word. */
SC_INLINE void spell_byte(uint64_t word, unsigned bits, uint8_t *text) {
    uint64_t digits = ((word >> 56) * UINT64_C(0x8040201008040201) >> 7 & LANES) | '0' * LANES;
    if (bits == 1)
        memcpy(text, &digits, 8);
    else
        memcpy(text, BASES_OF_BYTE[word >> 56], 4);
}

SC_INLINE void spell_as(const uint64_t *row, size_t length, unsigned bits, uint8_t *text) {
    size_t per_byte = 8 / bits, i = 0;
    for (; i + 8 * per_byte <= length; i += 8 * per_byte) {
        uint64_t word = *row++;
        for (size_t j = 0; j < 8; j++)
            spell_byte(word << 8 * j, bits, text + i + j * per_byte);
    }
    uint64_t word = i < length ? *row : 0;
    for (; i + per_byte <= length; i += per_byte, word <<= 8)
        spell_byte(word, bits, text + i);
    for (; i < length; i++, word <<= bits)
        text[i] = (uint8_t)ALPHABETS[bits - 1][word >> (64 - bits)];
}

void sc_spell_row(const uint64_t *row, size_t length, unsigned bits, bool wide, uint8_t *text) {
    if (wide) {
        for (size_t i = 0; i < length; i++) {
            uint64_t entry = sc_get_bits(row, 16 * i, 16);
            text[i] = entry >> bits ? 'N' : (uint8_t)ALPHABETS[bits - 1][entry];
        }
    } else if (bits == 1) {
        spell_as(row, length, 1, text);
    } else {
        spell_as(row, length, 2, text);
    }
}
