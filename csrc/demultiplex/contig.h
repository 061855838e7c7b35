/* The consensus of the windows that share a seed, out to where they cease to agree.
 *
 * Each round finds windows by the k-mers of a draft, aligns each as far as it is alike, and lets
 * them vote. Whatever lies beside a strand differs from read to read, so agreement ends where the
 * strand does. A round costs O(length · depth), with the depth capped. */
#ifndef SC_DEMULTIPLEX_CONTIG_H
#define SC_DEMULTIPLEX_CONTIG_H

#include "extend.h"
#include "index.h"

enum {
    SC_CONTIG_MAX_MEMBERS = 160,
    SC_CONTIG_MAX_TRIED = 256,
    SC_CONTIG_FRINGE = 8, /* bases past its alignment on which a member still votes */
    SC_CONTIG_ROOM = 3 * SC_WINDOW_MAX_LENGTH + 4 * SC_CONTIG_FRINGE,
};

/* Some bases, forwards and backwards, since an alignment grows both ways from its seed. */
typedef struct {
    int n;
    uint8_t bases[SC_WINDOW_MAX_LENGTH + SC_EXTEND_PADDING];
    uint8_t reversed[SC_WINDOW_MAX_LENGTH + SC_EXTEND_PADDING];
} sc_two_way;

/* A window, turned as the draft is, and the stretches of the two that are aligned. */
typedef struct {
    uint32_t window;
    bool flipped;
    int draft_start, draft_end, start, end;
    sc_two_way read;
} sc_member;

typedef struct {
    uint8_t bases[4], deleted, inserted[4], spanning;
} sc_ballot;

typedef struct {
    const sc_index *index;
    uint32_t window; /* of the seed */
    sc_two_way draft;
    int centre;      /* where the seed is in the draft */
    int low, high;   /* the stretch of the draft that two members or more agree on */
    int start, end;  /* where most of them begin and cease to agree */
    bool is_changed; /* within that stretch, by the last round */

    size_t member_count; /* as aligned to the draft before the last round */
    sc_member members[SC_CONTIG_MAX_MEMBERS];
    int old_start, old_end; /* `start` and `end` in that draft */

    size_t tried_count;
    struct {
        uint32_t window;
        int diagonal;
        bool flipped;
    } tried[SC_CONTIG_MAX_TRIED];
    int first_starts[2], last_ends[2];
    sc_ballot ballots[SC_WINDOW_MAX_LENGTH + 2 * SC_CONTIG_FRINGE + 1];
    sc_seed seeds[SC_WINDOW_MAX_LENGTH];
    sc_extension extension;
} sc_contig;

/* `index` is set. The draft is a window's bases, and its seed is at `at`. */
void sc_contig_begin(sc_contig *contig, uint32_t window, const uint8_t *bases, int n, int at);

/* Aligns one place of the k-mer at `at` in the draft, with no vote. Says whether they are alike. */
bool sc_contig_align(sc_contig *contig, int at, sc_place place, sc_member *member);

/* Returns false, and leaves the draft as it is, if fewer than two windows agree. */
bool sc_contig_round(sc_contig *contig);

#endif
