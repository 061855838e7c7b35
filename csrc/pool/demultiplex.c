#include "demultiplex.h"

#include <stdlib.h>
#include <string.h>

#include "bases.h"

typedef struct {
    const uint8_t *bases;
    size_t n;
    bool surely_forward;
} anchored_read;

/* Cuts the read after its best primer, flipping it if need be. The forward primer is preferred,
 * since the block number follows it. */
static anchored_read anchor(const sc_primer primers[2], uint8_t *bases, size_t n) {
    if (primers[0].length == 0 && primers[1].length == 0)
        return (anchored_read){bases, n, false};
    size_t searched = n - SC_SHORTEST_READ;
    sc_primer_match match[2][2];
    bool found[2][2];
    for (int flipped = 0; flipped < 2; flipped++) {
        for (int which = 0; which < 2; which++)
            found[which][flipped] =
                sc_primer_find(&primers[which], bases, searched, &match[which][flipped]);
        sc_bases_flip(bases, n);
    }
    for (int which = 0; which < 2; which++) {
        if (!found[which][0] && !found[which][1])
            continue;
        int flipped =
            !found[which][0] || (found[which][1] && match[which][1].edits < match[which][0].edits);
        if (flipped)
            sc_bases_flip(bases, n);
        size_t end = match[which][flipped].end;
        return (anchored_read){bases + end, n - end, which == 0 && !found[1][flipped]};
    }
    return (anchored_read){bases, n, false};
}

static uint64_t block_named(const sc_strand_format *format, const uint8_t *head, bool flipped) {
    return sc_strand_header(format, head, flipped) >> format->address_bits;
}

/* The commonest length of read, by Boyer and Moore's vote. It has a lead only if the sequencer
 * stops after a fixed number of cycles, wherever the strand ends, or if indels are rare. */
typedef struct {
    size_t letters, lead;
} usual_length;

enum { CLEAR_LEAD = 4, GREATEST_LEAD = 64, LONGEST_SLIP = 3 };

static bool has_usual_length(usual_length *usual, size_t letters) {
    if (usual->lead == 0)
        usual->letters = letters;
    if (letters != usual->letters) {
        usual->lead--;
        return false;
    }
    usual->lead += usual->lead < GREATEST_LEAD;
    return usual->lead >= CLEAR_LEAD;
}

/* Lists, with repeats, the blocks that the read could name. A flipped strand has its block number
 * at the far end. That is the end of the read, unless the read runs on into an adapter: then it is
 * a strand's length from the start, give or take the commonest slips. Each guess is work for a
 * block, so slips are tried only on a read that shows signs of running on. */
static size_t guess_blocks(const sc_strand_format *format, anchored_read read, bool is_usual,
                           uint64_t guesses[SC_DEMULTIPLEX_MAX_ROUTES]) {
    size_t count = 0, length = format->length;
    guesses[count++] = block_named(format, read.bases, false);
    if (read.surely_forward)
        return count;
    if (read.n <= length + sc_strand_slack(format))
        guesses[count++] = block_named(format, read.bases + read.n, true);
    if (read.n > length + LONGEST_SLIP || (is_usual && read.n >= length))
        for (size_t end = length - 2; end <= length + 1 && end < read.n; end++)
            guesses[count++] = block_named(format, read.bases + end, true);
    else if (read.n > length)
        guesses[count++] = block_named(format, read.bases + length, true);
    return count;
}

/* Adds a route unless it is among those from `first` on. */
static void add_route(uint64_t blocks, size_t first, uint64_t record, uint64_t block,
                      sc_demultiplexed *out) {
    if (block >= blocks)
        return;
    for (size_t i = first; i < out->route_count; i++)
        if (out->route_records[i] == record && out->route_blocks[i] == block)
            return;
    out->route_records[out->route_count] = record;
    out->route_blocks[out->route_count++] = block;
}

/* The last noisy read, in case the next is its mate. */
typedef struct {
    size_t missing; /* by how much it falls short of a strand */
    bool is_usual;
    size_t first_route;
    uint64_t block;
} last_read;

/* Mates that each stop short of the strand's far end come side by side, and only one of them holds
 * the block number. Unlike reads that deletions have shortened, they are of the usual length, or
 * far short. */
static bool may_be_mates(const sc_strand_format *format, last_read one, last_read other) {
    size_t missing = sc_min(one.missing, other.missing);
    return missing > 0 &&
           ((one.is_usual && other.is_usual) || missing > sc_strand_slack(format) / 2);
}

static void keep_noisy(const sc_strand_format *format, uint64_t blocks, anchored_read read,
                       bool is_usual, last_read *last, sc_demultiplexed *out) {
    size_t record = out->record_count++, size = sc_strand_record_size(format);
    sc_record_pack(read.bases, read.n, out->records + size * record, size);

    uint64_t guesses[SC_DEMULTIPLEX_MAX_ROUTES] = {0};
    size_t count = blocks == 1 ? 1 : guess_blocks(format, read, is_usual, guesses);
    last_read this = {format->length - sc_min(read.n, format->length), is_usual, out->route_count,
                      guesses[0]};
    for (size_t i = 0; i < count; i++)
        add_route(blocks, this.first_route, record, guesses[i], out);
    if (may_be_mates(format, *last, this)) {
        add_route(blocks, last->first_route, record - 1, this.block, out);
        add_route(blocks, this.first_route, record, last->block, out);
    }
    *last = this;
}

static size_t line_length(const uint8_t *text, size_t n) {
    const uint8_t *end = memchr(text, '\n', n);
    return end ? (size_t)(end - text) : n;
}

size_t sc_count_lines(const uint8_t *text, size_t n, size_t shortest) {
    size_t count = 0;
    for (size_t start = 0, length; start < n; start += length + 1) {
        length = line_length(text + start, n - start);
        count += length >= shortest;
    }
    return count;
}

sc_status sc_demultiplex(const sc_strand_format *format, uint64_t blocks,
                         const sc_primer primers[2], const uint8_t *marker, const uint8_t *text,
                         size_t n, sc_demultiplexed *out) {
    uint8_t *bases = sc_alloc(n, 1); /* only as much is touched as the longest read needs */
    if (!bases)
        return SC_NO_MEMORY;
    size_t row_words = sc_strand_row_words(format);
    last_read last = {0};
    usual_length usual = {0};
    out->row_count = out->record_count = out->route_count = out->marked_count = 0;
    for (size_t start = 0, length; start < n; start += length + 1) {
        length = line_length(text + start, n - start);
        if (length < SC_SHORTEST_READ)
            continue;
        bool is_usual = has_usual_length(&usual, length);
        sc_bases_from_letters(text + start, length, bases);
        uint64_t *block = out->row_blocks + out->row_count;
        if (sc_strand_find(format, bases, length, block, out->rows + row_words * out->row_count))
            out->row_count += *block < blocks;
        else if (marker && sc_marker_find(marker, text + start, length) < length)
            out->marked[out->marked_count++] = start;
        else
            keep_noisy(format, blocks, anchor(primers, bases, length), is_usual, &last, out);
    }
    free(bases);
    return SC_OK;
}
