/* Joins the two reads of one molecule. Everything here is O(n). */
#ifndef SC_DEMULTIPLEX_MATES_H
#define SC_DEMULTIPLEX_MATES_H

#include "runtime.h"

enum { SC_SURE_OVERLAP = 8 }; /* any shorter may be chance */

/* Both run the same way along the molecule, so the second is not as it was sequenced. */
typedef struct {
    uint8_t *first, *second;
    size_t first_n, second_n;
} sc_mates;

/* How two mates lie in one record. */
typedef enum {
    SC_APART,        /* they do not */
    SC_AS_SEQUENCED, /* the second runs the other way */
    SC_ONE_WAY,
} sc_joining;

/* Cuts a record at a spacer of unknown bases, or else in the middle. May flip its second part. */
sc_mates sc_mates_in_record(uint8_t *bases, size_t n, sc_joining joining);

/* The same molecule from its other end. Flips both in place. */
sc_mates sc_mates_turned(sc_mates mates);

/* Mates whose starts were clipped may each hold what the other lost: the second then leads. */
static inline sc_mates sc_mates_exchanged(sc_mates mates) {
    return (sc_mates){mates.second, mates.first, mates.second_n, mates.first_n};
}

/* How many bases of the second lie before the end of the first, allowing for errors, or zero if
 * they overlap no more than chance would have it. */
size_t sc_mates_overlap(sc_mates mates);

/* Whether the first ends with exactly the second's first `overlap` bases. */
bool sc_mates_abut(sc_mates mates, size_t overlap);

/* Writes the first, and the second without its first `overlap` bases. A negative overlap is a gap
 * of unknown bases. Returns the length. */
size_t sc_mates_join(sc_mates mates, ptrdiff_t overlap, uint8_t *joined);

#endif
