/* What a sequence may not contain: long runs, and motifs.
 *
 * An automaton knows the runs and as many motifs as keep it small, and takes four bases a step. Any
 * other motifs are matched by Shift-And (Baeza-Yates and Gonnet, CACM 35, 1992), at a cost of one
 * word a base for each 64 of their letters. */
#ifndef SC_POOL_MOTIFS_H
#define SC_POOL_MOTIFS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SC_MOTIFS_FOUND = 0, /* the state that no base leaves */
    SC_MOTIFS_BLANK = 1, /* the state before any base */
    SC_MOTIFS_MAX_WORDS = 1024,
};

typedef struct {
    const uint16_t (*after_base)[4], (*after_byte)[256]; /* the next state, by state */
    unsigned max_run; /* the automaton enforces it too; zero if there is none */

    /* The other motifs lie end to end, a bit a letter, from the low bit of the first word. Six
     * strings of `words` words mark the letters that match A, C, G and T, then each motif's first
     * letter, then its last. */
    const uint64_t *masks;
    size_t words, longest;
} sc_motifs;

/* The state after n capital letters. */
unsigned sc_motifs_step(const sc_motifs *motifs, unsigned state, const uint8_t *letters, size_t n);

/* Whether n capital letters hold one of the motifs that the automaton does not know. */
bool sc_motifs_other_in(const sc_motifs *motifs, const uint8_t *letters, size_t n);

/* Whether n capital letters hold no motif and no long run. */
bool sc_motifs_absent(const sc_motifs *motifs, const uint8_t *letters, size_t n);

#endif
