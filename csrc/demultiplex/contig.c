#include "contig.h"

#include <stdlib.h>
#include <string.h>

#include "pool/bases.h"

enum {
    FRINGE = SC_CONTIG_FRINGE,
    LEAST_SCORE = 22,
    ENOUGH_DEPTH = 14,
    SAME_DIAGONAL = 24,
    LONGEST_LINKER = 100,
};

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

static void reverse(sc_two_way *sequence) {
    for (int i = 0, n = sequence->n; i < n; i++)
        sequence->reversed[i] = sequence->bases[n - 1 - i];
}

/* Keeps as much on each side of the centre as a strand through it can need. */
static void set_draft(sc_contig *self, const uint8_t *bases, int n) {
    int half = (int)self->index->size, from = larger(0, self->centre - half);
    self->draft.n = smaller(n, self->centre + half) - from;
    memcpy(self->draft.bases, bases + from, (size_t)self->draft.n);
    reverse(&self->draft);
    int *marks[] = {&self->centre, &self->low, &self->high, &self->start, &self->end};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        *marks[i] = smaller(larger(*marks[i] - from, 0), self->draft.n);
}

void sc_contig_begin(sc_contig *self, uint32_t window, const uint8_t *bases, int n, int at) {
    self->window = window;
    self->centre = self->low = self->start = at;
    self->high = self->end = at + (int)self->index->k;
    set_draft(self, bases, n);
}

/* Goes left only to find where to start, so that all members put a gap in the same place. */
bool sc_contig_align(sc_contig *self, int at, sc_place place, sc_member *member) {
    const sc_two_way *draft = &self->draft;
    sc_two_way *read = &member->read;
    sc_extension *extension = &self->extension;
    int k = (int)self->index->k;
    read->n = sc_index_window(self->index, place.window, read->bases);
    if (place.flipped) {
        sc_bases_flip(read->bases, (size_t)read->n);
        place.at = read->n - k - place.at;
    }
    if (memcmp(draft->bases + at, read->bases + place.at, (size_t)k) != 0)
        return false;
    reverse(read);
    sc_extend(draft->reversed + draft->n - at, at, read->reversed + read->n - place.at, place.at,
              extension);
    member->window = place.window;
    member->flipped = place.flipped;
    member->draft_start = at - extension->draft_end;
    member->start = place.at - extension->read_end;
    int score = sc_extend(draft->bases + member->draft_start, draft->n - member->draft_start,
                          read->bases + member->start, read->n - member->start, extension);
    member->draft_end = member->draft_start + extension->draft_end;
    member->end = member->start + extension->read_end;
    /* What is alike only for a short stretch within a read is a linker, and not this strand. */
    bool is_cut_short = member->start < FRINGE / 2 || member->end > read->n - FRINGE / 2;
    int least_span = is_cut_short ? 0 : smaller((int)self->index->size / 2, LONGEST_LINKER);
    return score >= LEAST_SCORE && member->draft_end >= at + k &&
           member->end - member->start >= least_span;
}

/* The fringes are taken to have no gaps. They let members outvote an error near the draft's end,
 * which no alignment would cross. */
static void vote(sc_contig *self, const sc_member *member) {
    sc_ballot *ballots = self->ballots + FRINGE;
    const uint8_t *read = member->read.bases;
    sc_extension_trace(&self->extension, read + member->start);
    const sc_edit *edit = self->extension.edits, *last = edit + self->extension.edit_count;
    int before = smaller(FRINGE, member->start), j = member->start - before;
    for (int i = member->draft_start - before; i < member->draft_end + FRINGE; i++) {
        bool is_deleted = false, is_inserted = false;
        for (; edit < last && edit->at + member->draft_start == i; edit++) {
            is_deleted |= edit->kind == SC_DELETED;
            if (edit->kind != SC_INSERTED)
                continue;
            if (!is_inserted && read[j] != SC_BASE_UNKNOWN) /* one base a round */
                ballots[i].inserted[read[j]]++;
            is_inserted = true;
            j++;
        }
        if (j == member->read.n && !is_deleted)
            break;
        ballots[i].spanning++;
        if (is_deleted)
            ballots[i].deleted++;
        else if (read[j++] != SC_BASE_UNKNOWN)
            ballots[i].bases[read[j - 1]]++;
    }
}

static bool is_new(sc_contig *self, int at, sc_place place) {
    int diagonal = place.flipped ? at + place.at : at - place.at;
    for (size_t i = 0; i < self->tried_count; i++)
        if (self->tried[i].window == place.window && self->tried[i].flipped == place.flipped &&
            abs(self->tried[i].diagonal - diagonal) <= SAME_DIAGONAL) {
            self->tried[i].diagonal = diagonal;
            return false;
        }
    if (self->tried_count == SC_CONTIG_MAX_TRIED)
        return false;
    self->tried[self->tried_count].window = place.window;
    self->tried[self->tried_count].flipped = place.flipped;
    self->tried[self->tried_count++].diagonal = diagonal;
    return true;
}

/* Keeps the two greatest. */
static void rank(int greatest[2], int value) {
    greatest[1] = larger(greatest[1], smaller(greatest[0], value));
    greatest[0] = larger(greatest[0], value);
}

static void recruit(sc_contig *self, sc_seed seed) {
    const sc_ballot *ballot = &self->ballots[FRINGE + seed.at];
    sc_place places[SC_INDEX_MAX_PLACES];
    size_t count = ballot->spanning < ENOUGH_DEPTH
                       ? sc_index_find(self->index, seed, self->window, places)
                       : 0;
    for (size_t i = 0; i < count && self->member_count < SC_CONTIG_MAX_MEMBERS; i++) {
        sc_member *member = &self->members[self->member_count];
        if (!is_new(self, seed.at, places[i]) || !sc_contig_align(self, seed.at, places[i], member))
            continue;
        vote(self, member);
        self->member_count++;
        rank(self->first_starts, -member->draft_start);
        rank(self->last_ends, member->draft_end);
    }
}

/* Only from k-mers that are agreed on, or a neighbour in one read would draw in its own pile. */
static void recruit_all(sc_contig *self) {
    size_t count = sc_index_seeds(self->index, self->draft.bases, self->draft.n, self->seeds);
    const sc_seed *seeds = self->seeds;
    sc_index_prefetch(self->index, seeds, count);
    self->member_count = self->tried_count = 0;
    self->first_starts[0] = self->first_starts[1] = -self->draft.n;
    self->last_ends[0] = self->last_ends[1] = 0;
    memset(self->ballots, 0, (size_t)(self->draft.n + 2 * FRINGE) * sizeof *self->ballots);
    size_t first = 0;
    while (first < count && seeds[first].at < self->low)
        first++;
    for (size_t i = first; i < count; i++)
        if (seeds[i].at + (int)self->index->k <= larger(self->high, self->last_ends[1]))
            recruit(self, seeds[i]);
    while (first-- > 0 && seeds[first].at >= -self->first_starts[1])
        recruit(self, seeds[first]);
    self->low = -self->first_starts[1];
    self->high = self->last_ends[1];
}

static int by_value(const void *a, const void *b) {
    return *(const int *)a - *(const int *)b;
}

/* The median, among the members that get near the start or, if `is_end`, near the end. */
static int boundary(const sc_contig *self, bool is_end) {
    int values[SC_CONTIG_MAX_MEMBERS], edge = is_end ? self->high : self->low;
    size_t count = 0;
    for (size_t i = 0; i < self->member_count; i++) {
        int value = is_end ? self->members[i].draft_end : self->members[i].draft_start;
        if (abs(value - edge) <= 2 * FRINGE)
            values[count++] = value;
    }
    qsort(values, count, sizeof *values, by_value);
    return values[(count - is_end) / 2];
}

/* What lies beyond the votes, in the member that stops near there and has most left. */
static int add_overhang(const sc_contig *self, bool is_end, uint8_t *next) {
    const uint8_t *overhang = next;
    int longest = 0;
    for (size_t i = 0; i < self->member_count; i++) {
        const sc_member *member = &self->members[i];
        int inside = is_end ? self->high - member->draft_end : member->draft_start - self->low;
        int skipped = inside + FRINGE;
        int length = (is_end ? member->read.n - member->end : member->start) - skipped;
        if (skipped < 0 || inside > FRINGE || length <= longest)
            continue;
        longest = length;
        overhang = member->read.bases + (is_end ? member->end + skipped : 0);
    }
    memmove(next, overhang, (size_t)longest);
    return longest;
}

static unsigned total(const uint8_t votes[4]) {
    return (unsigned)votes[0] + votes[1] + votes[2] + votes[3];
}

static uint8_t winner(const uint8_t votes[4], uint8_t incumbent) {
    for (uint8_t base = 0; base < 4; base++)
        if (votes[base] > (incumbent == SC_BASE_UNKNOWN ? 0 : votes[incumbent]))
            incumbent = base;
    return incumbent;
}

bool sc_contig_round(sc_contig *self) {
    recruit_all(self);
    if (self->member_count < 2 || self->high <= self->low)
        return false;
    self->old_start = boundary(self, false);
    self->old_end = boundary(self, true);

    uint8_t next[SC_CONTIG_ROOM + SC_WINDOW_MAX_LENGTH];
    int n = add_overhang(self, false, next), low = self->low, high = self->high;
    int centre = smaller(larger(self->centre, low), high);
    self->is_changed = false;
    for (int i = low - FRINGE; i < high + FRINGE; i++) {
        const sc_ballot *votes = &self->ballots[FRINGE + i];
        uint8_t old = i >= 0 && i < self->draft.n ? self->draft.bases[i] : SC_BASE_UNKNOWN;
        self->low = i == low ? n : self->low;
        self->high = i == high ? n : self->high;
        self->centre = i == centre ? n : self->centre;
        self->start = i <= self->old_start ? n : self->start;
        self->end = i <= self->old_end ? n : self->end;
        if (votes->spanning == 0)
            continue;
        /* A tie keeps a base in, because synthesis and sequencing drop more bases than they add. */
        int before = n;
        if (2 * total(votes->inserted) >= votes->spanning)
            next[n++] = winner(votes->inserted, SC_BASE_UNKNOWN);
        if (2 * votes->deleted <= votes->spanning)
            next[n++] = winner(votes->bases, old);
        self->is_changed |= i >= low && i < high && (n != before + 1 || next[before] != old);
    }
    set_draft(self, next, n + add_overhang(self, true, next + n));
    return true;
}
