/* Extends an alignment from a point that two sequences share, for as long as they are alike: the
 * greedy X-drop algorithm of Zhang, Schwartz, Wagner and Miller (J. Comput. Biol. 7, 2000).
 * About O(n + d) for d edits. Every gap is put as late as it can go. */
#ifndef SC_DEMULTIPLEX_EXTEND_H
#define SC_DEMULTIPLEX_EXTEND_H

#include "pool/align.h"

enum { SC_EXTEND_MAX_EDITS = 400, SC_EXTEND_PADDING = 8 };

typedef struct {
    int draft_end, read_end, edit_count;
    int last_diagonal;
    sc_edit edits[SC_EXTEND_MAX_EDITS]; /* in order, once traced */
    int16_t reach[SC_EXTEND_MAX_EDITS + 1][2 * SC_EXTEND_MAX_EDITS + 5];
} sc_extension;

/* Aligns the two from their starts. SC_EXTEND_PADDING bytes must be readable after each. Returns
 * the score: the bases aligned, less three and a half for each edit. */
int sc_extend(const uint8_t *draft, int n, const uint8_t *read, int m, sc_extension *extension);

/* Lists the edits of the last extension. */
void sc_extension_trace(sc_extension *extension, const uint8_t *read);

#endif
