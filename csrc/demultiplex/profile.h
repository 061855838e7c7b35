/* Maps reads to some known strands, and counts their coverage and their errors. O(n). */
#ifndef SC_DEMULTIPLEX_PROFILE_H
#define SC_DEMULTIPLEX_PROFILE_H

#include "index.h"

/* The first three are those of sc_edit_kind. */
enum { SC_PROFILE_UNKNOWN = 3, SC_PROFILE_READ, SC_PROFILE_COLUMNS };

/* All start as zeros. */
typedef struct {
    uint64_t reads;      /* that hold any of the strands */
    uint64_t *coverage;  /* for each strand, its copies in the reads; a pair of mates is one */
    uint64_t *positions; /* SC_PROFILE_COLUMNS for each base of a strand, in the order read */
} sc_profile;

/* The strands are `count` rows of `length` letters. */
sc_status sc_profile_reads(const uint8_t *strands, size_t count, size_t length, const uint8_t *text,
                           size_t n, sc_profile *out);

#endif
