/* Levenshtein's code for one substitution, insertion or deletion, in O(n / 64) steps a word.
 *
 * With places numbered from 1, each bit plane x of a codeword has sum of i * x[i] = 0 mod 2n. The
 * symbols at n and at the powers of two below n are checks, and the others are the message.
 * Messages and codewords are packed rows. Needs n >= 4, and symbols of 1 or 2 bits. */
#ifndef SC_INDEL_EDIT_H
#define SC_INDEL_EDIT_H

#include "indel/batch.h"

size_t sc_edit_message_bits(size_t n, unsigned symbol_bits);

sc_status sc_edit_encode(size_t n, unsigned symbol_bits, const uint64_t *messages, size_t rows,
                         uint64_t *words);

/* ok[row] says whether a word that the encoder makes is within one edit. If not, the message is
 * zero. An entry outside the alphabet differs from every symbol. */
sc_status sc_edit_decode(size_t n, unsigned symbol_bits, const sc_indel_received *received,
                         size_t rows, uint64_t *messages, uint8_t *ok);

#endif
