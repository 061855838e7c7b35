#include "runs.h"

#include "bits.h"

enum { POLL_ROWS = 1 << 6 };

/* The lowest bit of each letter in a word. */
static inline uint64_t lowest_bits(unsigned bits) {
    return bits == 1 ? UINT64_MAX : UINT64_MAX / 3;
}

SC_BIT_TWIDDLING sc_status sc_spell_runs(sc_run_shape shape, const uint8_t *symbols,
                                         const uint8_t *turns, size_t rows, uint64_t *packed) {
    const unsigned bits = shape.bits, mask = (1u << bits) - 1;
    for (size_t row = 0; row < rows; row++, symbols += shape.runs) {
        /* `word` is packed[0] as it would be if the latest run went on for ever. */
        uint64_t word = 0, filled = 0;
        size_t used = 0;
        for (size_t i = 0, letter = 0; i < shape.runs; i++) {
            letter = (letter + 1 + (bits == 1 ? 0 : *turns++)) & mask;
            word ^= (filled ^ letter * lowest_bits(bits)) >> used;
            filled = letter * lowest_bits(bits);
            for (used += (symbols[i] + shape.shortest) * bits; used >= 128; used -= 64)
                *packed++ = word, word = filled;
            /* Whether a run ends the word is too random to branch on. */
            *packed = word;
            packed += used / 64, word ^= (word ^ filled) & -(used / 64), used %= 64;
        }
        if (used)
            *packed++ = word & ~(UINT64_MAX >> used);
        if (row % POLL_ROWS == POLL_ROWS - 1 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

static inline int16_t symbol_of(sc_run_shape shape, size_t length) {
    return (int16_t)((int)sc_min(length, SC_LONGEST_RUN) - (int)shape.shortest);
}

static inline bool read_row(sc_run_shape shape, unsigned bits, const uint64_t *words, size_t length,
                            int16_t *restrict symbols, uint8_t *restrict turns) {
    const size_t size = length * bits, mask = (1u << bits) - 1;
    if (!length || !(words[0] >> (64 - bits)))
        return false;
    size_t runs = 0, start = 0;
    for (size_t at = 0, last = 0; at < size; at += 64) {
        const uint64_t word = *words++, before = word >> bits | (uint64_t)last << (64 - bits);
        uint64_t edges = word ^ before;
        edges = (edges | edges >> (bits - 1)) & lowest_bits(bits);
        edges &= size - at < 64 ? ~(UINT64_MAX >> (size - at)) : UINT64_MAX;
        if (runs + (size_t)__builtin_popcountll(edges) > shape.runs)
            return false;
        for (; edges; runs++) {
            const unsigned place = sc_bit_length(edges) - 1;
            const size_t next = (at + 63 - place) / bits;
            edges ^= UINT64_C(1) << place;
            if (runs)
                symbols[runs - 1] = symbol_of(shape, next - start);
            start = next;
            if (bits == 2)
                turns[runs] = (uint8_t)(((word >> place) + ~(before >> place)) & mask);
        }
        last = word & mask;
    }
    symbols[runs - 1] = symbol_of(shape, length - start);
    return runs == shape.runs;
}

SC_BIT_TWIDDLING sc_status sc_read_runs(sc_run_shape shape, const uint64_t *packed,
                                        const int64_t *starts, const int64_t *lengths, size_t rows,
                                        int16_t *symbols, uint8_t *turns, uint8_t *possible) {
    for (size_t row = 0; row < rows; row++, symbols += shape.runs) {
        const uint64_t *words = packed + starts[row];
        const size_t length = (size_t)lengths[row];
        possible[row] = shape.bits == 1
                            ? read_row(shape, 1, words, length, symbols, NULL)
                            : read_row(shape, 2, words, length, symbols, turns + row * shape.runs);
        if (row % POLL_ROWS == POLL_ROWS - 1 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}
