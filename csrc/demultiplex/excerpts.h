/* Cuts out whatever in a text may be a descriptor record, with what lies around it, before anything
 * else is known about a pool. O(n). */
#ifndef SC_DEMULTIPLEX_EXCERPTS_H
#define SC_DEMULTIPLEX_EXCERPTS_H

#include "pool/strand.h"
#include "search.h"

enum {
    SC_EXCERPT_FLANK = 240, /* kept on each side of where a strand may lie */
    SC_EXCERPT_MAX_LENGTH = SC_READ_MAX_LENGTH + 2 * SC_EXCERPT_FLANK,
};

/* What an excerpt was cut from. */
typedef enum {
    SC_FROM_READ,
    SC_FROM_OVERLAPPING_MATES,
    SC_FROM_RECORD_AS_SEQUENCED, /* overlapping mates in one record, as in sc_joining */
    SC_FROM_RECORD_ONE_WAY,
    SC_FROM_ABUTTED_MATES, /* a guess, as the two that follow are */
    SC_FROM_EXCHANGED_MATES,
    SC_FROM_ABUTTED_RECORD,
} sc_source;

/* Its letters follow it. They are turned so that the marker reads forward. */
typedef struct {
    uint16_t length;
    int16_t start; /* of the marker, which is negative if the read starts within it */
    uint8_t marker, edits;
    uint8_t primers; /* how many of the given ones its read holds */
    uint8_t source, flipped;
} sc_excerpt;

typedef struct {
    size_t reads, longest; /* a pair is two reads, and as long as both */
    size_t primed;         /* lines that surely hold both primers, with room for a strand */
    sc_list excerpts;
} sc_excerpts;

/* `primers` are two or none. `out` starts as zeros, and its list is the caller's to release. */
sc_status sc_cut_excerpts(const sc_patterns *markers, const sc_patterns *primers,
                          const uint8_t *text, size_t n, sc_excerpts *out);

#endif
