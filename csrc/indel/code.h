/* Codes for eps insertions and deletions, in each form. Messages hold a bit a byte.
 *
 * `coset` is the syndrome or residue that every codeword has. Each coset is a code of its own, and
 * a repetition code has only coset 0. */
#ifndef SC_INDEL_CODE_H
#define SC_INDEL_CODE_H

#include "indel/batch.h"

size_t sc_indel_message_bits(const sc_indel_shape *shape);

/* The coset that a word of n symbols lies in. */
sc_status sc_indel_coset_of(const sc_indel_shape *shape, const uint8_t *word, uint64_t *coset);

/* SC_FAILED if a message runs out of salts. */
sc_status sc_indel_encode(const sc_indel_shape *shape, uint64_t coset, const uint8_t *messages,
                          size_t rows, uint8_t *words);

/* ok[row] says whether a word that the encoder makes is within eps edits. If not, the message is
 * zero. */
sc_status sc_indel_decode(const sc_indel_shape *shape, uint64_t coset,
                          const sc_indel_received *received, size_t rows, uint8_t *messages,
                          uint8_t *ok);

#endif
