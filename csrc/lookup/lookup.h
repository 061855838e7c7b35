/* Finds packed rows among others by hashing, in expected linear time. */
#ifndef SC_LOOKUP_H
#define SC_LOOKUP_H

#include "runtime.h"

/* Row i is words[starts[i] .. starts[i + 1]), and equals only a row of the same kind. Without
 * `starts`, each row has `size` words; without `kinds`, each is of `kind`. */
typedef struct {
    const uint64_t *words;
    const int64_t *starts, *kinds;
    size_t count, size;
    int64_t kind;
} sc_row_list;

/* places[i] = the first row of `among` that equals row i of `wanted`, or -1. Needs fewer than
 * 2^32 - 1 rows in `among`, and up to 24 bytes for each. The seed changes only the time; while it
 * is secret, no input can be made to collide. */
sc_status sc_look_up(const sc_row_list *among, const sc_row_list *wanted, uint64_t seed,
                     int64_t *places);

#endif
