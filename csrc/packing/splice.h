/* Editing a long sorted column, in time linear in its length however many the edits. */
#ifndef SC_SPLICE_H
#define SC_SPLICE_H

#include "runtime.h"

/* places[i] = how many entries of `ascending` are below values[i]. Each search gallops on from the
 * last, so ascending values cost O(log gap) each; any order is allowed. */
void sc_find_places(const uint64_t *ascending, size_t n, const uint64_t *values, size_t count,
                    int64_t *places);

/* Take out the entries at `dropped`, which strictly ascend, and put a new one before the entry at
 * each of `added`, which ascend and may be n. */
typedef struct {
    const int64_t *dropped, *added;
    size_t drops, adds;
} sc_edits;

/* Moves n entries of `size` bytes to n - drops + adds, which may overlap them in any way. New
 * entries are zero if `fresh` is NULL. SC_FAILED if the edits break those rules. */
sc_status sc_splice(const void *column, size_t n, size_t size, const sc_edits *edits,
                    const void *fresh, void *spliced);

#endif
