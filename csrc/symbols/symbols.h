/* Words of symbols, to and from packed rows.
 *
 * A row starts on a 64-bit boundary and holds `bits` bits a symbol, 1 <= bits <= 8. A row with an
 * entry outside the alphabet is "wide": it holds 16 bits a symbol, so that no entry is lost. */
#ifndef SC_SYMBOLS_H
#define SC_SYMBOLS_H

#include "runtime.h"

/* Packs `rows` words of `length` symbols, each below 2^bits. */
sc_status sc_pack_table(const uint8_t *symbols, size_t rows, size_t length, unsigned bits,
                        uint64_t *packed);
sc_status sc_unpack_table(const uint64_t *packed, size_t rows, size_t length, unsigned bits,
                          uint8_t *symbols);

/* Below, word i is symbols[offsets[i] .. offsets[i + 1]). */

/* wide[i] = whether word i has an entry outside 0 .. q - 1. */
void sc_find_wide(const int16_t *symbols, const int64_t *offsets, size_t rows, unsigned q,
                  uint8_t *wide);
void sc_pack_words(const int16_t *symbols, const int64_t *offsets, const uint8_t *wide, size_t rows,
                   unsigned bits, uint64_t *packed);
void sc_unpack_words(const uint64_t *packed, const int64_t *offsets, const uint8_t *wide,
                     size_t rows, unsigned bits, int16_t *symbols);

/* Concatenates the ranges source[starts[i] .. starts[i] + sizes[i]). */
sc_status sc_gather_ranges(const uint64_t *source, const int64_t *starts, const int64_t *sizes,
                           size_t count, uint64_t *target);

/* Finds the runs of rows that have this length and are not wide, and returns how many there are.
 * Run r starts at word starts[r], and firsts[r] such rows come before it; the last entry of
 * `firsts` counts them all. Only the first `room` runs are written. */
size_t sc_find_runs(const int64_t *lengths, const uint8_t *wide, size_t rows, unsigned bits,
                    int64_t length, size_t room, int64_t *starts, int64_t *firsts);

/* What a row may hold: symbols below q or, if it is wide, at least one entry that is not. Such an
 * entry is `foreign`, or at most `largest` either side of zero. */
typedef struct {
    unsigned q, bits;
    int largest, foreign;
} sc_row_rules;

/* SC_FAILED unless `size` words are exactly these rows, each within the rules and padded with
 * zeros. *bad is then the first row that is not. Nothing is trusted. */
sc_status sc_check_rows(const uint64_t *packed, size_t size, const int64_t *lengths,
                        const uint8_t *wide, size_t rows, sc_row_rules rules, size_t *bad);

#endif
