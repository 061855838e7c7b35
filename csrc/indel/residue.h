/* Residues: a family of hashes that are linear over GF(2) in the bits of a word.
 *
 * Number a word's bits from its end, from 0. Bit j weighs 2^j for j < width, and otherwise the top
 * `width` bits of word j of the seed's stream. The residue is the XOR of the weights of the ones.
 * Two words thus share a residue under at most 2^-width of the seeds, and the last `width` bits of
 * a word can give it any residue. */
#ifndef SC_INDEL_RESIDUE_H
#define SC_INDEL_RESIDUE_H

#include "bits.h"

typedef struct {
    size_t n;
    unsigned symbol_bits; /* 1 or 2 */
    unsigned width;       /* 1 to 64 */
    uint64_t *weights;    /* room for n << symbol_bits: each symbol at each place */
} sc_residue;

static inline void sc_residue_draw(sc_residue *residue, uint64_t seed) {
    const unsigned bits = residue->symbol_bits, width = residue->width;
    for (size_t place = 0; place < residue->n; place++) {
        uint64_t *weights = residue->weights + (place << bits);
        weights[0] = 0;
        for (unsigned bit = 0; bit < bits; bit++) {
            size_t j = (residue->n - 1 - place) * bits + bit;
            uint64_t weight =
                j < width ? UINT64_C(1) << j : sc_stream_word(seed, j) >> (64 - width);
            for (unsigned lower = 0; lower < 1u << bit; lower++)
                weights[1u << bit | lower] = weights[lower] ^ weight;
        }
    }
}

static inline uint64_t sc_residue_weight(const sc_residue *residue, size_t place, unsigned symbol) {
    return residue->weights[place << residue->symbol_bits | symbol];
}

static inline uint64_t sc_residue_of(const sc_residue *residue, const uint8_t *word) {
    uint64_t sum = 0;
    for (size_t place = 0; place < residue->n; place++)
        sum ^= sc_residue_weight(residue, place, word[place]);
    return sum;
}

#endif
