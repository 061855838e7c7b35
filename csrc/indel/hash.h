/* Lemma 1's hash. In the residue form it is the first index whose residue isolates the word, with
 * that residue; in the VT form, index 0 and the syndrome. */
#ifndef SC_INDEL_HASH_H
#define SC_INDEL_HASH_H

#include "indel/batch.h"

typedef struct {
    uint64_t index, residue;
} sc_indel_hash;

/* Hashes a table of words, by the literal enumeration if asked. SC_FAILED if the indexes run out.
 */
sc_status sc_indel_hash_words(const sc_indel_shape *shape, const uint8_t *words, size_t rows,
                              bool literal, sc_indel_hash *hashes);

/* For each row, the word with that hash within eps edits; ok[row] says whether there is one. */
sc_status sc_indel_recover_words(const sc_indel_shape *shape, const sc_indel_received *received,
                                 const sc_indel_hash *hashes, size_t rows, uint8_t *words,
                                 uint8_t *ok);

#endif
