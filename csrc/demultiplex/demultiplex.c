#include "demultiplex.h"

#include "pool/bases.h"
#include "text.h"

enum {
    /* Mates that should overlap by no more than this are joined though they disagree there. */
    LONGEST_BLIND_OVERLAP = 24,
    LONGEST_GAP = 4,
    EAGER_TESTS = 512, /* of whether a record holds two mates; after those, one in RARE_TESTS */
    RARE_TESTS = 32,
    CLEAR_LEAD = 4,
    GREATEST_LEAD = 64,
};

/* The commonest length of read, by Boyer and Moore's vote. It has a lead only if the sequencer
 * stops after a fixed number of cycles, wherever the strand ends, or if indels are rare. */
typedef struct {
    size_t letters, lead;
} usual_length;

typedef struct {
    const sc_strand_format *format;
    const sc_read_structure *structure;
    sc_sorter *sorter;
    uint8_t *bases, *joined;
    sc_joining joining; /* the structure's, until a checksum shows otherwise */
    size_t tested_joins, untested_joins, fitting_joins;
    usual_length usual[2]; /* of first mates and lone reads, and of second mates */
    sc_demultiplexed *out;
} demultiplexer;

typedef struct {
    sc_line line;
    bool is_cut_off;
} measured_line;

static measured_line measured(usual_length *usual, sc_line line) {
    if (line.n < SC_SHORTEST_READ)
        return (measured_line){line, false};
    if (usual->lead == 0)
        usual->letters = line.n;
    if (line.n != usual->letters) {
        usual->lead--;
        return (measured_line){line, false};
    }
    usual->lead += usual->lead < GREATEST_LEAD;
    return (measured_line){line, usual->lead >= CLEAR_LEAD};
}

static sc_fate sort_join(demultiplexer *self, sc_mates mates, ptrdiff_t overlap) {
    size_t n = sc_mates_join(mates, overlap, self->joined);
    return sc_sort_read(self->sorter, (sc_read){.bases = self->joined, .n = n});
}

static bool is_exact_join(demultiplexer *self, sc_mates mates, ptrdiff_t overlap) {
    return sc_holds_strand(self->format, self->joined, sc_mates_join(mates, overlap, self->joined));
}

/* Each mate has its own say on the overlap, so a noisy pair gives two reads. */
static sc_fate sort_overlapping(demultiplexer *self, sc_mates mates, size_t overlap) {
    sc_fate fate = sort_join(self, mates, (ptrdiff_t)overlap);
    if (fate == SC_EXACT)
        return fate;
    mates = sc_mates_turned(mates);
    overlap = sc_mates_overlap(mates);
    sc_fate other = overlap ? sort_join(self, mates, (ptrdiff_t)overlap) : SC_SKIPPED;
    return other > fate ? other : fate;
}

static ptrdiff_t expected_overlap(const demultiplexer *self, sc_mates mates) {
    return (ptrdiff_t)(mates.first_n + mates.second_n) - (ptrdiff_t)self->structure->insert;
}

/* SC_SKIPPED if they seem to be no pair. A pair that is `doubtful` must prove to be one. */
static sc_fate sort_mates(demultiplexer *self, sc_mates mates, bool doubtful) {
    size_t overlap = sc_mates_overlap(mates);
    if (overlap > 0)
        return sort_overlapping(self, mates, overlap);
    if (self->structure->lead < 0 && (overlap = sc_mates_overlap(sc_mates_exchanged(mates))) > 0)
        return sort_overlapping(self, sc_mates_exchanged(mates), overlap);
    /* They may just meet. The checksum says which join is right. */
    bool is_partial = sc_max(mates.first_n, mates.second_n) < self->format->length;
    ptrdiff_t expected = expected_overlap(self, mates);
    bool may_meet = expected >= -LONGEST_GAP && expected <= LONGEST_BLIND_OVERLAP;
    if (!may_meet && (doubtful || !is_partial))
        return SC_SKIPPED;
    for (overlap = 0; overlap < SC_SURE_OVERLAP; overlap++)
        if (sc_mates_abut(mates, overlap) && is_exact_join(self, mates, (ptrdiff_t)overlap))
            return sort_join(self, mates, (ptrdiff_t)overlap);
    if (may_meet && (!doubtful || is_exact_join(self, mates, expected)))
        return sort_join(self, mates, expected);
    return SC_SKIPPED;
}

static void count_join(demultiplexer *self, sc_fate fate, size_t reads) {
    self->out->fates[fate] += reads;
    self->out->joined_exact += fate == SC_EXACT ? reads : 0;
}

static bool sort_record_of_mates(demultiplexer *self, measured_line read) {
    size_t n = read.line.n;
    if (self->joining == SC_APART || n > 2 * self->structure->insert + LONGEST_BLIND_OVERLAP)
        return false;
    sc_bases_from_letters(read.line.letters, n, self->bases);
    if (sc_holds_strand(self->format, self->bases, n))
        return false;
    sc_mates mates = sc_mates_in_record(self->bases, n, self->joining);
    sc_fate fate = sort_mates(self, mates, !read.is_cut_off);
    count_join(self, fate, fate != SC_SKIPPED);
    return fate != SC_SKIPPED;
}

static sc_fate sort_alone(demultiplexer *self, measured_line read) {
    sc_bases_from_letters(read.line.letters, read.line.n, self->bases);
    sc_read whole = {self->bases, read.line.n, true, read.is_cut_off};
    sc_fate fate = sc_sort_read(self->sorter, whole);
    self->out->fates[fate]++;
    return fate;
}

/* Whether the checksum holds where a strand usually lies in the join. */
static bool fits_as_usual(demultiplexer *self, sc_mates mates, ptrdiff_t overlap) {
    size_t n = sc_mates_join(mates, overlap, self->joined);
    int lead = self->structure->lead;
    return lead >= 0 && (size_t)lead + self->format->length <= n &&
           (sc_strand_holds(self->format, self->joined + lead, false) ||
            sc_strand_holds(self->format, self->joined + lead, true));
}

/* Mates that just meet in one record leave no sign of it but the checksum. Once that has held more
 * often than chance would have it, the rest of the text is taken to be alike. */
static void test_for_mates(demultiplexer *self, sc_line line) {
    size_t insert = self->structure->insert;
    if (line.n < insert || line.n > insert + LONGEST_BLIND_OVERLAP)
        return;
    if (self->tested_joins > EAGER_TESTS && ++self->untested_joins % RARE_TESTS != 0)
        return;
    size_t by_chance = ++self->tested_joins * 16 >> self->format->check_bits;
    sc_joining last = line.n == insert ? SC_AS_SEQUENCED : SC_ONE_WAY;
    for (sc_joining joining = SC_AS_SEQUENCED; joining <= last; joining++) {
        sc_bases_from_letters(line.letters, line.n, self->bases);
        sc_mates mates = sc_mates_in_record(self->bases, line.n, joining);
        ptrdiff_t overlap = expected_overlap(self, mates);
        if (overlap >= 0 && sc_mates_abut(mates, (size_t)overlap) &&
            fits_as_usual(self, mates, overlap) &&
            ++self->fitting_joins > by_chance + 3 * sc_strand_check_is_short(self->format))
            self->joining = joining;
    }
}

static bool sort_pair(demultiplexer *self, sc_line first, sc_line second, bool doubtful) {
    sc_mates mates = {self->bases, self->bases + first.n, first.n, second.n};
    sc_bases_from_letters(first.letters, first.n, mates.first);
    sc_bases_from_letters(second.letters, second.n, mates.second);
    sc_mask_dead_cycles(self->structure, mates.first, first.n);
    sc_bases_flip(mates.second, second.n);
    sc_fate fate = sort_mates(self, mates, doubtful);
    count_join(self, fate, fate == SC_SKIPPED ? 0 : 2);
    return fate != SC_SKIPPED;
}

/* Whether the read is too short to hold its strand, by more than `play`. */
static bool falls_short(const demultiplexer *self, size_t n, size_t play) {
    int lead = self->structure->lead;
    return lead < -SC_LONGEST_CLIP ||
           (ptrdiff_t)(n + play) < lead + (ptrdiff_t)self->format->length;
}

static bool awaits_mate(const demultiplexer *self, measured_line read) {
    size_t n = read.line.n, play = read.is_cut_off ? 0 : sc_strand_slack(self->format) / 2;
    return read.line.mate_n == 0 && n >= SC_SHORTEST_READ && n <= SC_READ_MAX_LENGTH &&
           falls_short(self, n, play);
}

/* Passes on the lines from `first` to `last` if the sorter saw a marker since it was last asked. */
static void pass_on_marked(demultiplexer *self, sc_line first, sc_line last) {
    if (!self->sorter->saw_marker)
        return;
    self->sorter->saw_marker = false;
    const uint8_t *end = last.letters + last.n + (last.mate_n ? 1 + last.mate_n : 0);
    sc_list_add(&self->out->marked, first.letters, (size_t)(end - first.letters));
    sc_list_add(&self->out->marked, "\n", 1);
}

static void sort_line(demultiplexer *self, measured_line read) {
    sc_line line = read.line;
    if (line.mate_n > 0) {
        measured_line mate = measured(&self->usual[1], sc_mate_of(line));
        if (!falls_short(self, sc_min(line.n, line.mate_n), 0) ||
            !sort_pair(self, line, mate.line, false)) {
            sort_alone(self, read);
            sort_alone(self, mate);
        }
    } else if (!sort_record_of_mates(self, read)) {
        sc_fate fate = sort_alone(self, read);
        if (read.is_cut_off && self->joining == SC_APART && fate >= SC_UNPLACED && fate <= SC_NOISY)
            test_for_mates(self, line);
    }
    pass_on_marked(self, line, line);
}

static sc_status sort_text(demultiplexer *self, const uint8_t *text, const uint8_t *end) {
    measured_line held = {0};
    sc_line line;
    for (size_t lines = 0; sc_next_line(&text, end, &line); lines++) {
        if (sc_should_stop_at(lines))
            return SC_INTERRUPTED;
        measured_line read = measured(&self->usual[0], line);
        bool awaits = awaits_mate(self, read);
        if (held.line.n > 0 && awaits && sort_pair(self, held.line, line, true)) {
            pass_on_marked(self, held.line, line);
            held.line.n = 0;
            continue;
        }
        if (held.line.n > 0)
            sort_line(self, held);
        held = awaits ? read : (measured_line){0};
        if (!awaits)
            sort_line(self, read);
    }
    if (held.line.n > 0)
        sort_line(self, held);
    return SC_OK;
}

sc_status sc_demultiplex(const sc_strand_format *format, const sc_read_structure *structure,
                         uint64_t blocks, uint64_t bins, size_t sides_wanted, const uint8_t *text,
                         size_t n, sc_demultiplexed *out) {
    /* Only as much is touched as the longest line needs. */
    demultiplexer self = {.format = format,
                          .structure = structure,
                          .sorter = sc_sorter_new(format, structure, blocks, bins, &out->sorted),
                          .bases = sc_alloc(n, 1),
                          .joined = sc_alloc(n + LONGEST_GAP, 1),
                          .joining = structure->joining,
                          .out = out};
    sc_status status = SC_NO_MEMORY;
    if (self.sorter && self.bases && self.joined) {
        self.sorter->sides_wanted = sides_wanted;
        status = sort_text(&self, text, text + n);
    }
    bool whole = self.sorter && sc_sorter_free(self.sorter) && !out->marked.failed;
    free(self.bases);
    free(self.joined);
    return status == SC_OK && !whole ? SC_NO_MEMORY : status;
}

void sc_demultiplexed_release(sc_demultiplexed *demultiplexed) {
    sc_sorted_release(&demultiplexed->sorted);
    sc_list_release(&demultiplexed->marked);
}
