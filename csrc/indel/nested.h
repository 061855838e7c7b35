/* sc_search_isolated at eps = 2, in half the steps of the search that meets in the middle.
 *
 * A neighbour of x is a word one deletion and one insertion away. Two of each either make two
 * neighbours' changes side by side, or one pair lies inside the other. The inner pair then makes a
 * neighbour of x moved by one place. So one list serves every order of the edits: the changes to
 * x's neighbours, held against itself and against those of x moved either way. */
#ifndef SC_INDEL_NESTED_H
#define SC_INDEL_NESTED_H

#include "indel/residue.h"
#include "runtime.h"

/* Scratch memory. One for each thread. */
typedef struct sc_nested sc_nested;

sc_nested *sc_nested_new(void);
void sc_nested_free(sc_nested *search);

sc_status sc_nested_isolated(sc_nested *search, const sc_residue *residue, const uint8_t *word,
                             bool *isolated);

#endif
