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

/* Marks the rows of each list that the other may lack, reading them in order: rows go to
 * bins by hash, and a bin is cleared if both lists' hashes have the same sum there. Equal rows are
 * marked alike. While the seed is secret, a bin is cleared wrongly only if 64-bit hashes
 * collide by chance. Needs 5 bytes a row. */
sc_status sc_mark_unmatched(const sc_row_list lists[2], uint64_t seed, uint8_t *const marks[2]);

#endif
