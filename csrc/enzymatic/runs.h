/* Sequences as runs of equal letters, in the packed rows of symbols/symbols.h.
 *
 * A run with the symbol r and the turn d has r + `shortest` letters, each d + 1 after the letter
 * before the run. The letter before the first run is 0. Time is linear in runs plus words. */
#ifndef SC_ENZYMATIC_RUNS_H
#define SC_ENZYMATIC_RUNS_H

#include "runtime.h"

enum { SC_LONGEST_RUN = 1 << 14 };

typedef struct {
    size_t runs;
    unsigned shortest;
    unsigned
        bits; /* of a letter: 1 or 2. With 1 every turn is 0, and no turns are read or written */
} sc_run_shape;

/* From tables of symbols and turns. Each row starts on a word and is padded with zeros. */
sc_status sc_spell_runs(sc_run_shape shape, const uint8_t *symbols, const uint8_t *turns,
                        size_t rows, uint64_t *packed);

/* The inverse, for rows that start at these words and have these lengths. None may be wide. Sets
 * possible[i] if row i has just such runs; its symbols and turns are otherwise unspecified. A run
 * of more than SC_LONGEST_RUN letters counts as that many. */
sc_status sc_read_runs(sc_run_shape shape, const uint64_t *packed, const int64_t *starts,
                       const int64_t *lengths, size_t rows, int16_t *symbols, uint8_t *turns,
                       uint8_t *possible);

#endif
