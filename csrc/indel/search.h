/* Find a word with a given residue among the O(n^k) that lie k edits from another, in
 * O(n^ceil(k/2)) time and O(n^(ceil(k/2)-1) + n) memory. search.c explains how, and
 * nested.h a shorter way to isolate a word at eps = 2. */
#ifndef SC_INDEL_SEARCH_H
#define SC_INDEL_SEARCH_H

#include "indel/residue.h"
#include "runtime.h"

enum { SC_SEARCH_MAX_EPS = 8, SC_SEARCH_MAX_LENGTH = 16384 };

/* Scratch memory, which grows on demand and is reused from word to word. One for each thread. */
typedef struct sc_search sc_search;

sc_search *sc_search_new(void);
void sc_search_free(sc_search *search);

/* Is `word` the only one with its residue among the words of residue->n symbols that share a
 * subsequence of n - eps symbols with it? The answer is exact. */
sc_status sc_search_isolated(sc_search *search, const sc_residue *residue, const uint8_t *word,
                             unsigned eps, bool *isolated);

/* Write to `word` some word of residue->n symbols whose residue is `target` and that lies within
 * eps insertions and deletions of `received`, if there is one. */
sc_status sc_search_nearby(sc_search *search, const sc_residue *residue, uint64_t target,
                           const uint8_t *received, size_t length, unsigned eps, uint8_t *word,
                           bool *found);

#endif
