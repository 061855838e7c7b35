/* Sorts the strands in one read. Each becomes
 *
 *     a row       if its checksum holds;
 *     a record    if a primer, or the usual place in a read, says where it starts;
 *     windows     otherwise, for assemble.h.
 *
 * O(n). Reads of descriptor strands, and abundant junk, become nothing. */
#ifndef SC_DEMULTIPLEX_SORTER_H
#define SC_DEMULTIPLEX_SORTER_H

#include "abundance.h"
#include "mates.h"
#include "records.h"
#include "search.h"

enum { SC_MAX_STARTS = 2, SC_MAX_DEAD_CYCLES = 16, SC_SIDE_LENGTH = 32, SC_LONGEST_CLIP = 2 };

/* What a pool's reads look like. */
typedef struct {
    sc_patterns markers, primers;
    bool primers_give_direction;
    /* Where strands start in reads that show no primer. Up to SC_LONGEST_CLIP before the read. */
    size_t start_count;
    int starts[SC_MAX_STARTS];
    int lead;      /* the bases that a read usually has before its strand; negative if clipped */
    size_t insert; /* from the start of one mate to the start of the other */
    sc_joining joining;
    size_t dead_count;
    size_t dead_cycles[SC_MAX_DEAD_CYCLES];
} sc_read_structure;

/* Starts as zeros. */
typedef struct {
    sc_list blocks, rows;
    sc_records noisy, unplaced;
    /* The SC_SIDE_LENGTH letters before and after some exact strands, as each strand runs, filled
     * out with spaces. */
    sc_list sides;
} sc_sorted;

/* Ordered by how well the read was used. */
typedef enum {
    SC_SKIPPED,
    SC_TOO_ABUNDANT,
    SC_UNPLACED,
    SC_NOISY,
    SC_DESCRIPTOR,
    SC_EXACT
} sc_fate;

typedef struct {
    const sc_strand_format *format;
    const sc_read_structure *structure;
    uint64_t blocks, bins; /* the latter are of windows */
    size_t sides_wanted;
    sc_sorted *out;
    bool saw_marker; /* the caller clears it */

    sc_searcher markers, primers;
    sc_list stretches;
    sc_abundance of_records, of_windows;
} sc_sorter;

typedef struct {
    uint8_t *bases; /* they may be overwritten */
    size_t n;
    bool is_as_sequenced; /* so its bases are the sequencer's cycles */
    bool is_cut_off;      /* it stops after a fixed number of cycles, wherever the strand ends */
} sc_read;

/* NULL if memory runs out. */
sc_sorter *sc_sorter_new(const sc_strand_format *format, const sc_read_structure *structure,
                         uint64_t blocks, uint64_t bins, sc_sorted *out);

/* Returns false if memory ran out at any time. */
bool sc_sorter_free(sc_sorter *sorter);

sc_fate sc_sort_read(sc_sorter *sorter, sc_read read);

/* Whether the bases, which may be a guess, surely hold a strand with no error. */
bool sc_holds_strand(const sc_strand_format *format, const uint8_t *bases, size_t n);

void sc_mask_dead_cycles(const sc_read_structure *structure, uint8_t *bases, size_t n);

void sc_sorted_release(sc_sorted *sorted);

#endif
