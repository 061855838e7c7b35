/* Lemma 1 as it is written, in O(n^(2 eps + 1)): the oracle and the baseline for search.h. */
#ifndef SC_INDEL_LITERAL_H
#define SC_INDEL_LITERAL_H

#include "indel/residue.h"
#include "runtime.h"

/* Deletes eps <= n symbols and inserts eps in every way, and takes the residue of each result. */
sc_status sc_literal_isolated(const sc_residue *residue, const uint8_t *word, unsigned eps,
                              bool *isolated);

#endif
