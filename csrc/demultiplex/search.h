/* Approximate search for up to four patterns, such as primers or markers, on both strands of a
 * read at once: Myers's bit-vector algorithm (J. ACM 46(3), 1999) in eight lanes. O(n).
 *
 * An unknown base matches anything, so that a dead cycle costs no edit, but a match may be at most
 * half unknown. Short, plain patterns of one length that allow no edit are the exception: they
 * match only themselves, and are found several times faster. */
#ifndef SC_DEMULTIPLEX_SEARCH_H
#define SC_DEMULTIPLEX_SEARCH_H

#include "list.h"

enum { SC_PATTERNS = 4, SC_PATTERN_MAX_LENGTH = 32 };

typedef struct {
    uint8_t length;
    uint8_t known;                        /* letters that are not N */
    uint8_t allowed;                      /* edits */
    uint8_t bases[SC_PATTERN_MAX_LENGTH]; /* bit b is set if base b matches */
} sc_pattern;

/* All zeros has no pattern. */
typedef struct {
    unsigned count;
    sc_pattern patterns[SC_PATTERNS];
} sc_patterns;

typedef struct {
    /* Where the pattern's last letter meets the rest of the read: it ends just before this base or,
     * if `flipped`, its reverse complement starts at it. */
    size_t at;
    uint8_t pattern, edits;
    bool flipped;
} sc_match;

/* Takes IUPAC letters, and keeps the last SC_PATTERN_MAX_LENGTH. An empty pattern is never found.
 * Returns false if there is no room. */
bool sc_patterns_add(sc_patterns *patterns, const uint8_t *letters, size_t n, unsigned allowed);

/* What a search needs of the patterns, worked out once. */
typedef struct {
    const sc_patterns *patterns;
    uint32_t equal[5 * 5][2 * SC_PATTERNS]; /* by the next base from each end of the read */
    uint32_t rows[2 * SC_PATTERNS], excess[2 * SC_PATTERNS];
    bool is_empty, is_literal;
    uint64_t literals[2 * SC_PATTERNS]; /* four bits a base */
    bool literal_ends[1 << 12];         /* by a hash of those */
    sc_list matches;
} sc_searcher;

/* The patterns must outlive it. Release `matches` when done. */
void sc_searcher_init(sc_searcher *searcher, const sc_patterns *patterns);

/* Fills `matches`, in order of place, and returns their number. Of the matches that end side by
 * side it gives the one with fewest edits, and then with fewest gaps. */
size_t sc_search(sc_searcher *searcher, const uint8_t *bases, size_t n);

#endif
