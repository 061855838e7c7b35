/* Varshamov-Tenengolts codes, which correct one insertion or deletion. Everything is O(n).
 *
 * With places numbered from 1, the syndrome of x is
 *     q = 2:  sum of i * x[i]                        mod n + 1
 *     q = 4:  sum of i * ((x[i] - x[i + 1]) mod 4)   mod 4n, where x[n + 1] = 0.
 * Words hold a symbol a byte, and messages a bit a byte. Nothing allocates. */
#ifndef SC_INDEL_VT_H
#define SC_INDEL_VT_H

#include "runtime.h"

static inline uint64_t sc_vt_modulus(size_t n, unsigned symbol_bits) {
    return symbol_bits == 1 ? n + 1 : 4 * n;
}

uint64_t sc_vt_syndrome(const uint8_t *word, size_t n, unsigned symbol_bits);

/* The same for `count` packed rows, of the n symbols after the first `skipped`, which are fewer
 * than 64 bits. */
sc_status sc_vt_syndromes(const uint64_t *rows, size_t count, unsigned skipped, size_t n,
                          unsigned symbol_bits, uint64_t *syndromes);

/* Finds the word with this syndrome that is within one edit of `received`, if there is one.
 * `length` is n - 1, n or n + 1. */
bool sc_vt_correct(const uint8_t *received, size_t length, uint64_t syndrome, size_t n,
                   unsigned symbol_bits, uint8_t *word);

/* Makes a word with a syndrome below the modulus from n * symbol_bits - ceil(log2 modulus) bits. */
void sc_vt_encode(const uint8_t *message, uint64_t syndrome, size_t n, unsigned symbol_bits,
                  uint8_t *word);

/* The inverse, which overwrites `word`. False if the encoder never makes that word. */
bool sc_vt_extract(uint8_t *word, size_t n, unsigned symbol_bits, uint8_t *message);

#endif
