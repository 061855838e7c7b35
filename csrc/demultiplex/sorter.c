#include "sorter.h"

#include "anchors.h"
#include "pool/bases.h"
#include "text.h"
#include "windows.h"

enum { LONGEST_SLIP = 3, SHORTEST_SIDE = 8 };

sc_sorter *sc_sorter_new(const sc_strand_format *format, const sc_read_structure *structure,
                         uint64_t blocks, uint64_t bins, sc_sorted *out) {
    sc_sorter *self = sc_alloc_zeroed(1, sizeof *self);
    if (!self)
        return NULL;
    self->format = format;
    self->structure = structure;
    self->blocks = blocks;
    self->bins = bins;
    self->out = out;
    sc_searcher_init(&self->markers, &structure->markers);
    sc_searcher_init(&self->primers, &structure->primers);
    return self;
}

bool sc_sorter_free(sc_sorter *self) {
    const sc_sorted *out = self->out;
    bool failed = out->blocks.failed || out->rows.failed || out->sides.failed ||
                  sc_records_failed(&out->noisy) || sc_records_failed(&out->unplaced);
    failed |= !sc_list_release(&self->markers.matches);
    failed |= !sc_list_release(&self->primers.matches);
    failed |= !sc_list_release(&self->stretches);
    free(self);
    return !failed;
}

void sc_sorted_release(sc_sorted *sorted) {
    sc_list_release(&sorted->blocks);
    sc_list_release(&sorted->rows);
    sc_list_release(&sorted->sides);
    sc_records_release(&sorted->noisy);
    sc_records_release(&sorted->unplaced);
}

void sc_mask_dead_cycles(const sc_read_structure *structure, uint8_t *bases, size_t n) {
    for (size_t i = 0; i < structure->dead_count; i++)
        if (structure->dead_cycles[i] < n)
            bases[structure->dead_cycles[i]] = SC_BASE_UNKNOWN;
}

static sc_fate better(sc_fate a, sc_fate b) {
    return a > b ? a : b;
}

static bool may_search(const sc_strand_format *format, size_t n) {
    return n >= format->length && n - format->length < format->trusted_offsets;
}

bool sc_holds_strand(const sc_strand_format *format, const uint8_t *bases, size_t n) {
    bool flipped;
    return !sc_strand_check_is_short(format) && sc_strand_locate(format, bases, n, &flipped) < n;
}

static bool is_descriptor(sc_sorter *self, sc_read read) {
    size_t count = sc_search(&self->markers, read.bases, read.n);
    const sc_match *matches = self->markers.matches.items;
    self->saw_marker |= count > 0;
    for (size_t i = 0; i < count && read.n < 2 * self->format->length; i++)
        if (matches[i].edits == 0)
            return true;
    return false;
}

static void keep_sides(sc_sorter *self, sc_read read, size_t start, bool flipped) {
    size_t end = start + self->format->length;
    if (self->out->sides.size >= self->sides_wanted * 2 * SC_SIDE_LENGTH ||
        sc_max(start, read.n - end) < SHORTEST_SIDE)
        return;
    uint8_t sides[2 * SC_SIDE_LENGTH];
    for (size_t i = 0; i < sizeof sides; i++) {
        size_t at = (i < SC_SIDE_LENGTH ? start : end) + i - SC_SIDE_LENGTH; /* may wrap round */
        sides[flipped ? sizeof sides - 1 - i : i] =
            at < read.n ? (uint8_t)(flipped ? "TGCAN" : "ACGTN")[read.bases[at]] : ' ';
    }
    sc_list_add(&self->out->sides, sides, sizeof sides);
}

/* For `length` bases whose checksum holds. Returns false if they are no strand of this pool. */
static bool keep_row(sc_sorter *self, const uint8_t *bases, bool flipped) {
    const sc_strand_format *format = self->format;
    if (sc_strand_check_is_short(format) && sc_strand_holds(format, bases, !flipped))
        return false;
    uint64_t block, row[SC_STRAND_MAX_WORDS];
    sc_strand_read(format, bases, flipped, &block, row);
    if (block >= self->blocks)
        return false;
    sc_list_add(&self->out->blocks, &block, sizeof block);
    sc_list_add(&self->out->rows, row, sizeof *row * sc_strand_row_words(format));
    return true;
}

/* A read from where a strand is taken to start. */
typedef struct {
    sc_read read;
    size_t end;      /* of the strand, if a primer shows it, and else zero */
    bool is_forward; /* surely */
} anchored_read;

/* A flipped strand has its block number at the far end. That is the end of the read, unless the
 * read runs on into an adapter: then it is a strand's length from the start, give or take the
 * commonest slips. Each guess is work for a block, so slips are tried only on a read that shows
 * signs of running on. */
static void route(sc_sorter *self, anchored_read anchored) {
    const sc_strand_format *format = self->format;
    sc_records *noisy = &self->out->noisy;
    const uint8_t *bases = anchored.read.bases;
    size_t n = anchored.read.n, length = format->length, ends[8], count = 0;
    if (self->blocks == 1) {
        sc_records_route(noisy, 0);
        return;
    }
    sc_records_route_by_header(noisy, format, self->blocks, bases, false);
    if (anchored.is_forward)
        return;
    if (anchored.end > 0) {
        ends[count++] = anchored.end;
    } else {
        if (n <= length + sc_strand_slack(format))
            ends[count++] = n;
        if (n > length + LONGEST_SLIP || (anchored.read.is_cut_off && n >= length))
            for (size_t end = length - 2; end <= length + 1 && end < n; end++)
                ends[count++] = end;
        else if (n > length)
            ends[count++] = length;
    }
    for (size_t i = 0; i < count; i++)
        sc_records_route_by_header(noisy, format, self->blocks, bases + ends[i], true);
}

/* `is_searched` says that no strand in the read is exact. */
static sc_fate keep_anchored(sc_sorter *self, anchored_read anchored, bool is_searched) {
    const sc_strand_format *format = self->format;
    sc_read read = anchored.read;
    for (int flipped = 0; flipped < 2 - anchored.is_forward; flipped++)
        if (!is_searched && read.n >= format->length &&
            (anchored.end == 0 || anchored.end == format->length) &&
            sc_strand_holds(format, read.bases, flipped) && keep_row(self, read.bases, flipped))
            return SC_EXACT;
    if (!sc_abundance_admits(&self->of_records, read.bases, sc_min(read.n, format->length),
                             format->length))
        return SC_TOO_ABUNDANT;
    sc_records_add(&self->out->noisy, read.bases, read.n, sc_strand_record_size(format));
    route(self, anchored);
    return SC_NOISY;
}

static sc_fate keep_unplaced(sc_sorter *self, const uint8_t *bases, size_t n) {
    return sc_add_windows(self->format, self->bins, &self->of_windows, bases, n,
                          &self->out->unplaced)
               ? SC_UNPLACED
               : SC_TOO_ABUNDANT;
}

/* Unlike a read that deletions have shortened, it stops before its strand does. */
static bool is_partial(const sc_strand_format *format, sc_read read, size_t n) {
    return n < format->length &&
           (read.is_cut_off || format->length - n > sc_strand_slack(format) / 2);
}

/* The record starts after the forward primer if it can, since the block number does. */
static sc_fate keep_stretch(sc_sorter *self, sc_read read, sc_stretch stretch, bool is_searched) {
    bool has_both = stretch.is_opened && stretch.is_closed;
    bool flip = has_both ? stretch.is_backward : stretch.is_closed;
    uint8_t bases[SC_READ_MAX_LENGTH + 1];
    size_t n = sc_min(flip ? stretch.end : read.n - stretch.start,
                      self->format->length + sc_strand_slack(self->format) + 1);
    memcpy(bases, read.bases + (flip ? stretch.end - n : stretch.start), n);
    if (flip)
        sc_bases_flip(bases, n);
    anchored_read anchored = {
        {.bases = bases, .n = n, .is_cut_off = read.is_cut_off && !flip},
        has_both ? stretch.end - stretch.start : 0,
        self->structure->primers_give_direction && flip == stretch.is_backward,
    };
    return keep_anchored(self, anchored, is_searched);
}

static sc_fate keep_from(sc_sorter *self, sc_read read, int start, bool is_searched) {
    uint8_t padded[SC_READ_MAX_LENGTH + SC_LONGEST_CLIP];
    if (start < 0) {
        size_t clip = (size_t)-start, n = sc_min(read.n, SC_READ_MAX_LENGTH);
        memset(padded, SC_BASE_UNKNOWN, clip);
        memcpy(padded + clip, read.bases, n);
        read.bases = padded, read.n = clip + n;
    } else if (read.n >= (size_t)start + SC_SHORTEST_READ) {
        read.bases += start, read.n -= (size_t)start;
    } else {
        return SC_SKIPPED;
    }
    return keep_anchored(self, (anchored_read){.read = read}, is_searched);
}

/* The one end of a read that no primer needs to mark is its start. */
static sc_fate keep_without_primers(sc_sorter *self, sc_read read, bool is_searched) {
    const sc_read_structure *structure = self->structure;
    size_t length = self->format->length, play = sc_strand_slack(self->format) / 2;
    bool is_strand_long = read.n <= length + play && !is_partial(self->format, read, read.n);
    is_strand_long &= structure->lead >= -SC_LONGEST_CLIP || read.n >= length;
    bool tried_start = false;
    sc_fate fate = SC_SKIPPED;
    for (size_t i = 0; i < structure->start_count && fate != SC_EXACT; i++) {
        fate = better(fate, keep_from(self, read, structure->starts[i], is_searched));
        tried_start |= structure->starts[i] == 0;
    }
    if (is_strand_long && !tried_start && fate != SC_EXACT)
        fate = better(fate, keep_from(self, read, 0, is_searched));
    if (fate != SC_EXACT && !(is_strand_long && tried_start))
        fate = better(fate, keep_unplaced(self, read.bases, read.n));
    return fate;
}

/* What follows a strand may be no primer but an adapter. A strand that starts the read is better
 * taken from there. */
static bool starts_as_usual(const sc_sorter *self, sc_stretch stretch) {
    for (size_t i = 0; i < self->structure->start_count && !stretch.is_opened; i++)
        if (self->structure->starts[i] <= 0 &&
            labs((long)stretch.start - self->structure->starts[i]) <=
                (long)sc_strand_slack(self->format))
            return true;
    return false;
}

static size_t shortest_gap(const sc_strand_format *format) {
    return format->length - sc_strand_slack(format);
}

/* For a whole read, or for a gap between exact strands, which has no start of its own. */
static sc_fate keep_noisy(sc_sorter *self, sc_read read, bool is_whole, bool is_searched) {
    const sc_strand_format *format = self->format;
    if (!is_whole && read.n < shortest_gap(format))
        return SC_SKIPPED;
    if (!sc_strand_check_is_short(format) && is_descriptor(self, read))
        return SC_DESCRIPTOR;
    if (is_whole && read.is_as_sequenced)
        sc_mask_dead_cycles(self->structure, read.bases, read.n);
    size_t count = sc_anchor(format, &self->primers, read.bases, read.n, &self->stretches);
    const sc_stretch *stretches = self->stretches.items;
    if (is_whole && (count == 0 || (count == 1 && starts_as_usual(self, stretches[0]))))
        return keep_without_primers(self, read, is_searched);

    sc_fate fate = SC_SKIPPED;
    size_t done = 0;
    for (size_t i = 0; i <= count; i++) {
        size_t next = i < count ? stretches[i].start : read.n;
        if (next >= done + shortest_gap(format))
            fate = better(fate, keep_unplaced(self, read.bases + done, next - done));
        if (i == count)
            break;
        sc_stretch stretch = stretches[i];
        fate = better(fate, keep_stretch(self, read, stretch, is_searched));
        done = stretch.end;
        if (count == 1 && is_whole && !(stretch.is_opened && stretch.is_closed) &&
            is_partial(format, read, done - next))
            keep_unplaced(self, read.bases + next, done - next);
    }
    return fate;
}

sc_fate sc_sort_read(sc_sorter *self, sc_read read) {
    const sc_strand_format *format = self->format;
    if (read.n < SC_SHORTEST_READ)
        return SC_SKIPPED;
    if (sc_strand_check_is_short(format) && is_descriptor(self, read))
        return SC_DESCRIPTOR;
    bool is_searched = may_search(format, read.n);
    size_t done = 0;
    for (size_t from = 0; is_searched && from + format->length <= read.n;) {
        bool flipped;
        size_t start = from + sc_strand_locate(format, read.bases + from, read.n - from, &flipped);
        if (start == read.n)
            break;
        from = start + 1;
        if (!keep_row(self, read.bases + start, flipped))
            continue;
        keep_sides(self, read, start, flipped);
        keep_noisy(self, (sc_read){.bases = read.bases + done, .n = start - done}, false, true);
        from = done = start + format->length;
    }
    if (done == 0)
        return keep_noisy(self, read, true, is_searched);
    keep_noisy(self, (sc_read){.bases = read.bases + done, .n = read.n - done}, false, true);
    return SC_EXACT;
}
