#include "excerpts.h"

#include "mates.h"
#include "pool/bases.h"
#include "text.h"

enum {
    SURE_PRIMER = 16, /* known letters, of which a tenth may be wrong */
    LONGEST_MATE = 1000,
    MOST_GUESSED_LINES = 512, /* in a text: it takes few to learn how mates lie */
    MOST_CLIPPED_GUESSES = 1 << 14,
    CLIPPED_PLAY = 4,
    NO_MARKER = 255,
};

typedef struct {
    sc_searcher markers, primers;
    uint8_t *bases, *joined;
    unsigned held, surely_held; /* bit i is set if the line has primer i */
    size_t guessed_lines, clipped_guesses;
    sc_excerpts *out;
} cutter;

static void find_primers(cutter *self, const uint8_t *bases, size_t n) {
    size_t count = sc_search(&self->primers, bases, n);
    for (const sc_match *match = self->primers.matches.items; count--; match++) {
        unsigned known = self->primers.patterns->patterns[match->pattern].known;
        self->held |= 1u << match->pattern;
        self->surely_held |= (unsigned)(known >= SURE_PRIMER && match->edits <= known / 10)
                             << match->pattern;
    }
}

static void cut_at(cutter *self, const uint8_t *bases, size_t n, sc_match match, sc_source source) {
    size_t end = match.flipped ? n - match.at : match.at;
    size_t marker = self->markers.patterns->patterns[match.pattern].length;
    size_t from = end - sc_min(end, marker + SC_EXCERPT_FLANK);
    sc_excerpt excerpt = {
        .length = (uint16_t)sc_min(n - from, SC_EXCERPT_MAX_LENGTH),
        .start = (int16_t)((int)(end - from) - (int)marker),
        .marker = match.pattern,
        .edits = match.edits,
        .primers = (uint8_t)((self->held & 1) + (self->held >> 1)),
        .source = (uint8_t)source,
        .flipped = match.flipped,
    };
    uint8_t *room = sc_list_grow(&self->out->excerpts, sizeof excerpt + excerpt.length);
    if (!room)
        return;
    memcpy(room, &excerpt, sizeof excerpt);
    room += sizeof excerpt;
    if (match.flipped)
        for (size_t i = 0; i < excerpt.length; i++)
            room[i] = (uint8_t)"TGCAN"[bases[n - 1 - from - i]];
    else
        for (size_t i = 0; i < excerpt.length; i++)
            room[i] = (uint8_t)"ACGTN"[bases[from + i]];
}

/* Returns the fewest edits in any marker. */
static unsigned cut(cutter *self, const uint8_t *bases, size_t n, sc_source source) {
    size_t count = sc_search(&self->markers, bases, n);
    unsigned fewest = NO_MARKER;
    for (const sc_match *match = self->markers.matches.items; count--; match++) {
        cut_at(self, bases, n, *match, source);
        fewest = (unsigned)sc_min(fewest, match->edits);
    }
    return fewest;
}

/* If the shortest strands are clipped, no read holds all of a record. One that lacks only some of
 * the marker, or just that, holds all that is not known. */
static void cut_if_clipped(cutter *self, const uint8_t *bases, size_t n) {
    const sc_patterns *markers = self->markers.patterns;
    for (uint8_t i = 0; i < markers->count && n < SC_STRAND_MIN_LENGTH + CLIPPED_PLAY; i++) {
        const sc_pattern *marker = &markers->patterns[i];
        for (size_t left = 0; left + marker->allowed < marker->length; left++) {
            bool fits = marker->allowed > 1 && n + marker->length >= SC_STRAND_MIN_LENGTH + left &&
                        self->clipped_guesses < MOST_CLIPPED_GUESSES;
            for (size_t j = 0; j < left && fits; j++)
                fits = marker->bases[marker->length - left + j] >> bases[j] & 1;
            if (fits)
                cut_at(self, bases, n, (sc_match){left, i, marker->allowed, false}, SC_FROM_READ);
            self->clipped_guesses += fits;
        }
    }
}

static bool cut_overlapping(cutter *self, sc_mates mates, sc_source source) {
    size_t overlap = sc_mates_overlap(mates);
    if (overlap > 0 && (overlap < mates.second_n || source != SC_FROM_OVERLAPPING_MATES))
        cut(self, self->joined, sc_mates_join(mates, (ptrdiff_t)overlap, self->joined), source);
    return overlap > 0;
}

static void cut_abutted(cutter *self, sc_mates mates, sc_source source) {
    for (size_t overlap = 0; overlap < SC_SURE_OVERLAP; overlap++)
        if (sc_mates_abut(mates, overlap))
            cut(self, self->joined, sc_mates_join(mates, (ptrdiff_t)overlap, self->joined), source);
}

static sc_mates load_mates(cutter *self, sc_line first, sc_line second) {
    sc_mates mates = {self->bases, self->bases + first.n, first.n, second.n};
    sc_bases_from_letters(first.letters, first.n, mates.first);
    sc_bases_from_letters(second.letters, second.n, mates.second);
    sc_bases_flip(mates.second, second.n);
    return mates;
}

static void cut_pair(cutter *self, sc_line line) {
    sc_mates mates = load_mates(self, line, sc_mate_of(line));
    find_primers(self, mates.first, mates.first_n);
    find_primers(self, mates.second, mates.second_n);
    sc_bases_flip(mates.second, mates.second_n);
    size_t edits = sc_min(cut(self, mates.first, mates.first_n, SC_FROM_READ),
                          cut(self, mates.second, mates.second_n, SC_FROM_READ));
    sc_bases_flip(mates.second, mates.second_n);
    if (edits == NO_MARKER || cut_overlapping(self, mates, SC_FROM_OVERLAPPING_MATES))
        return;
    if (!cut_overlapping(self, sc_mates_exchanged(mates), SC_FROM_EXCHANGED_MATES))
        cut_abutted(self, mates, SC_FROM_ABUTTED_MATES);
}

static bool may_be_a_mate(sc_line line) {
    return line.mate_n == 0 && line.n >= SC_SHORTEST_READ && line.n <= LONGEST_MATE;
}

/* A line may hold both mates, or be the mate of its neighbour. */
static void guess_at_mates(cutter *self, sc_line before, sc_line line, sc_line after) {
    for (sc_joining joining = SC_AS_SEQUENCED; joining <= SC_ONE_WAY; joining++) {
        sc_bases_from_letters(line.letters, line.n, self->bases);
        sc_mates mates = sc_mates_in_record(self->bases, line.n, joining);
        sc_source source =
            joining == SC_ONE_WAY ? SC_FROM_RECORD_ONE_WAY : SC_FROM_RECORD_AS_SEQUENCED;
        bool is_changed = joining == SC_AS_SEQUENCED || mates.first_n + mates.second_n + 1 < line.n;
        if (!cut_overlapping(self, mates, source) && is_changed)
            cut_abutted(self, mates, SC_FROM_ABUTTED_RECORD);
    }
    for (int side = 0; side < 2; side++) {
        sc_line neighbour = side ? after : before;
        if (may_be_a_mate(line) && may_be_a_mate(neighbour))
            cut_overlapping(self, load_mates(self, line, neighbour), SC_FROM_OVERLAPPING_MATES);
    }
}

static void cut_line(cutter *self, sc_line before, sc_line line, sc_line after) {
    sc_excerpts *out = self->out;
    out->reads += 1 + (line.mate_n > 0);
    out->longest = sc_max(out->longest, line.n + line.mate_n);
    self->held = self->surely_held = 0;
    if (line.mate_n > 0) {
        cut_pair(self, line);
    } else {
        sc_bases_from_letters(line.letters, line.n, self->bases);
        find_primers(self, self->bases, line.n);
        cut_if_clipped(self, self->bases, line.n);
        if (cut(self, self->bases, line.n, SC_FROM_READ) <= 1 && line.n <= 2 * LONGEST_MATE &&
            self->guessed_lines++ < MOST_GUESSED_LINES)
            guess_at_mates(self, before, line, after);
    }
    out->primed +=
        self->surely_held == 3 && line.n + line.mate_n >= SC_STRAND_MIN_LENGTH + 2 * SURE_PRIMER;
}

sc_status sc_cut_excerpts(const sc_patterns *markers, const sc_patterns *primers,
                          const uint8_t *text, size_t n, sc_excerpts *out) {
    /* Only as much is touched as the longest line needs. */
    cutter self = {.bases = sc_alloc(n, 1), .joined = sc_alloc(n, 1), .out = out};
    sc_searcher_init(&self.markers, markers);
    sc_searcher_init(&self.primers, primers);
    sc_status status = self.bases && self.joined ? SC_OK : SC_NO_MEMORY;
    const uint8_t *end = text + n;
    sc_line before = {0}, line = {0}, after = {0};
    for (bool more = sc_next_line(&text, end, &line); more && status == SC_OK; line = after) {
        if (!(more = sc_next_line(&text, end, &after)))
            after = (sc_line){0};
        cut_line(&self, before, line, after);
        before = line;
        if (sc_should_stop_at(out->reads))
            status = SC_INTERRUPTED;
    }
    bool whole = sc_list_release(&self.markers.matches) & sc_list_release(&self.primers.matches);
    free(self.bases);
    free(self.joined);
    return status == SC_OK && (!whole || out->excerpts.failed) ? SC_NO_MEMORY : status;
}
