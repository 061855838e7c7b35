#include "assemble.h"

#include "contig.h"
#include "pool/bases.h"
#include "windows.h"

enum {
    CELL = 8, /* bases that share a mark */
    MOST_PARTNERS_TRIED = 4,
    MOST_ROUNDS = 32,
    MOST_IDLE_ROUNDS = 3, /* in which the contig does not grow */
    MOST_COPIES = 3,
    BOUNDARY_PLAY = 3,
    MARGIN = 24,
    CIRCLE_PROBE = 12,
};

typedef enum { OPEN, COVERED, SOLVED, SOLVED_CIRCLE } mark;

typedef struct {
    const sc_strand_format *format;
    uint64_t blocks;
    sc_index index;
    uint8_t *marks;
    size_t cells; /* in a window */
    sc_records *out;
    sc_contig contig;
    uint8_t bases[SC_WINDOW_MAX_LENGTH];
    sc_seed seeds[2 * SC_WINDOW_MAX_LENGTH];
} assembler;

static uint8_t *mark_at(const assembler *self, size_t window, int at) {
    return &self->marks[window * self->cells + (size_t)at / CELL];
}

static void set_marks(assembler *self, size_t window, int start, int end, mark value) {
    for (int at = start; at < end; at += CELL - at % CELL)
        *mark_at(self, window, at) = (uint8_t)sc_max(*mark_at(self, window, at), value);
}

/* Marks what the members have in this stretch of the draft that they were aligned to. */
static void mark_members(assembler *self, int from, int to, mark value) {
    for (size_t i = 0; i < self->contig.member_count; i++) {
        const sc_member *member = &self->contig.members[i];
        int start = member->start + (from > member->draft_start ? from - member->draft_start : 0);
        int end = member->end - (to < member->draft_end ? member->draft_end - to : 0);
        int n = member->read.n;
        set_marks(self, member->window, member->flipped ? n - end : start,
                  member->flipped ? n - start : end, value);
    }
}

static void keep(assembler *self, const uint8_t *bases, int n, const uint8_t *start,
                 const uint8_t *end) {
    sc_records_add(self->out, bases, (size_t)n, sc_strand_record_size(self->format));
    for (int flipped = 0; flipped < 2; flipped++)
        if (flipped ? end : start)
            sc_records_route_by_header(self->out, self->format, self->blocks, flipped ? end : start,
                                       flipped);
}

/* Whether the strand that starts there follows itself. */
static bool is_circle(const assembler *self, int start) {
    const sc_two_way *draft = &self->contig.draft;
    int length = (int)self->format->length,
        at = start < CIRCLE_PROBE ? start : start - CIRCLE_PROBE;
    return at + length + CIRCLE_PROBE <= draft->n &&
           memcmp(draft->bases + at, draft->bases + at + length, CIRCLE_PROBE) == 0;
}

/* Copies stand in for the reads, since a block weighs each strand by those. */
static bool keep_strand(assembler *self, int start, bool flipped) {
    const sc_contig *contig = &self->contig;
    const uint8_t *bases = contig->draft.bases + start;
    int length = (int)self->format->length, shift = contig->old_start - contig->start;
    uint64_t header = sc_strand_header(self->format, flipped ? bases + length : bases, flipped);
    if (header >> self->format->address_bits >= self->blocks)
        return false;
    for (size_t copy = 0; copy < sc_min(contig->member_count, MOST_COPIES); copy++)
        keep(self, bases, length, flipped ? NULL : bases, flipped ? bases + length : NULL);
    mark_members(self, start + shift - MARGIN, start + shift + length + MARGIN, COVERED);
    mark_members(self, start + shift, start + shift + length, SOLVED);
    if (is_circle(self, start))
        mark_members(self, 0, SC_WINDOW_MAX_LENGTH, SOLVED_CIRCLE);
    return true;
}

static bool keep_any_strands(assembler *self) {
    const sc_two_way *draft = &self->contig.draft;
    bool found = false, flipped;
    for (size_t from = 0, n = (size_t)draft->n; from + self->format->length <= n;) {
        size_t start =
            from + sc_strand_locate(self->format, draft->bases + from, n - from, &flipped);
        if (start == n)
            break;
        bool is_ours = keep_strand(self, (int)start, flipped);
        from = start + (is_ours ? self->format->length : 1);
        found |= is_ours;
    }
    return found;
}

static bool keep_if_it_holds(assembler *self, int start) {
    const sc_two_way *draft = &self->contig.draft;
    bool found = false;
    for (int flipped = 0; flipped < 2; flipped++)
        found |= start >= 0 && start + (int)self->format->length <= draft->n &&
                 sc_strand_holds(self->format, draft->bases + start, flipped) &&
                 keep_strand(self, start, flipped);
    return found;
}

/* A short check chooses among the starts that the contig's boundaries allow, the likeliest first.
 * If those are many, it gives every strand that fits, so long as most of them will be right. */
static bool keep_bounded_strands(assembler *self) {
    const sc_contig *contig = &self->contig;
    int length = (int)self->format->length, excess = contig->end - contig->start - length;
    if (abs(excess) <= 2 * BOUNDARY_PLAY) {
        for (int step = 0; step <= abs(excess) + 2 * BOUNDARY_PLAY; step++)
            if (keep_if_it_holds(self, contig->start + excess / 2 +
                                           (step % 2 ? step / 2 + 1 : -step / 2)))
                return true;
        return false;
    }
    int first = contig->low - BOUNDARY_PLAY, last = contig->high + BOUNDARY_PLAY - length;
    last = last < first + length ? last : first + length - 1; /* once round a circle */
    bool found = false;
    if (last >= first && (uint64_t)(last - first) * 4 >> self->format->check_bits == 0)
        for (int start = first; start <= last; start++)
            found |= keep_if_it_holds(self, start);
    return found;
}

/* No checksum holds. If the contig is as long as a strand, its block may yet repair it. */
static void keep_for_repair(assembler *self) {
    const sc_contig *contig = &self->contig;
    int excess = contig->end - contig->start - (int)self->format->length;
    if (abs(excess) > (int)sc_strand_slack(self->format) / 2)
        return;
    const uint8_t *start = contig->draft.bases + contig->start;
    const uint8_t *end = contig->draft.bases + contig->end;
    keep(self, start, contig->draft.n - contig->start, start, end);
    uint8_t flipped[SC_WINDOW_MAX_LENGTH];
    memcpy(flipped, contig->draft.bases, (size_t)contig->end);
    sc_bases_flip(flipped, (size_t)contig->end);
    keep(self, flipped, contig->end, start, end);
    for (size_t i = 0; i < contig->member_count; i++) {
        const sc_member *member = &contig->members[i];
        int late = contig->old_start - member->draft_start, from = member->start + late;
        if (abs(late) <= SC_CONTIG_FRINGE && from >= 0 &&
            abs(member->draft_end - contig->old_end) <= SC_CONTIG_FRINGE)
            keep(self, member->read.bases + from, member->read.n - from, start, end);
    }
}

/* A contig may run on through a linker into part of another strand. So one that gives a strand
 * covers little else, and leaves that part to seed a contig of its own. */
static void grow(assembler *self) {
    sc_contig *contig = &self->contig;
    bool may_search = self->format->trusted_offsets > 2 * self->index.size;
    int longest = 0;
    for (int round = 0, idle = 0; round < MOST_ROUNDS && idle < MOST_IDLE_ROUNDS; round++) {
        if (!sc_contig_round(contig) || (may_search && keep_any_strands(self)))
            return;
        int length = contig->high - contig->low;
        bool has_grown = length > longest + SC_CONTIG_FRINGE;
        if (!has_grown && !contig->is_changed)
            break;
        idle = has_grown ? 0 : idle + 1;
        longest = has_grown ? length : longest;
    }
    if (!may_search && keep_bounded_strands(self))
        return;
    int shift = contig->old_start - contig->start;
    mark_members(self, contig->low + shift, contig->high + shift, COVERED);
    keep_for_repair(self);
}

/* One alignment settles a read of a strand that is known, so depth costs little. */
static void try_seed(assembler *self, uint32_t window, int n, sc_seed seed) {
    sc_place places[SC_INDEX_MAX_PLACES];
    sc_contig *contig = &self->contig;
    size_t count = sc_index_find(&self->index, seed, window, places), tried = 0;
    int middle = (int)self->index.k / 2;
    for (size_t i = 0; i < count && tried < MOST_PARTNERS_TRIED; i++) {
        if (places[i].window == window && places[i].at == seed.at)
            continue;
        if (tried++ == 0)
            sc_contig_begin(contig, window, self->bases, n, seed.at);
        sc_member *partner = &contig->members[0];
        if (!sc_contig_align(contig, contig->centre, places[i], partner))
            continue;
        int shift = seed.at - contig->centre;
        mark known = *mark_at(self, places[i].window, places[i].at + middle);
        bool is_one_strand = partner->draft_end - partner->draft_start <= (int)self->index.size;
        if (known == SOLVED_CIRCLE || (known == SOLVED && is_one_strand))
            set_marks(self, window, partner->draft_start + shift, partner->draft_end + shift,
                      known);
        else
            grow(self);
        return;
    }
}

/* The seeds in the window's open cells. */
static size_t open_seeds(assembler *self, uint32_t window, int n) {
    const uint8_t *marks = mark_at(self, window, 0);
    int middle = (int)self->index.k / 2, cells = (n + CELL - 1) / CELL;
    size_t count = 0;
    for (int cell = 0, end; cell < cells; cell = end + 1) {
        for (end = cell; end < cells && marks[end] == OPEN;)
            end++;
        int from = cell * CELL > middle ? cell * CELL - middle : 0;
        int to = end * CELL + middle < n ? end * CELL + middle : n;
        if (end == cell)
            continue;
        size_t more =
            sc_index_seeds(&self->index, self->bases + from, to - from, self->seeds + count);
        while (more--)
            self->seeds[count++].at += from;
    }
    return count;
}

static sc_status try_all_seeds(assembler *self) {
    for (uint32_t window = 0; window < self->index.count; window++) {
        int n = sc_index_window(&self->index, window, self->bases);
        size_t count = open_seeds(self, window, n);
        sc_index_prefetch(&self->index, self->seeds, count);
        for (const sc_seed *seed = self->seeds; count--; seed++)
            if (*mark_at(self, window, seed->at + (int)self->index.k / 2) == OPEN)
                try_seed(self, window, n, *seed);
        if (sc_should_stop())
            return SC_INTERRUPTED;
    }
    return sc_records_failed(self->out) ? SC_NO_MEMORY : SC_OK;
}

sc_status sc_assemble(const sc_strand_format *format, uint64_t blocks, size_t strands,
                      const uint8_t *windows, size_t count, sc_records *out) {
    assembler *self = sc_alloc_zeroed(1, sizeof *self);
    if (!self)
        return SC_NO_MEMORY;
    self->format = format;
    self->blocks = blocks;
    self->out = out;
    self->index = (sc_index){.windows = windows, .count = count, .size = sc_window_size(format)};
    self->contig.index = &self->index;
    self->cells = 2 * self->index.size / CELL + 1;
    self->marks = sc_alloc_zeroed(count, self->cells);
    sc_status status =
        self->marks ? sc_index_build(&self->index, format->length, strands) : SC_NO_MEMORY;
    if (status == SC_OK)
        status = try_all_seeds(self);
    sc_index_release(&self->index);
    free(self->marks);
    free(self);
    return status;
}
