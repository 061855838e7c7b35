#include "profile.h"

#include <stdlib.h>

#include "extend.h"
#include "pool/bases.h"
#include "text.h"

/* An extension stops before errors at a strand's ends, so an alignment may go a little further. */
enum { LEAST_SCORE = 28, FRINGE = 10, PLAY = 3, CHUNK = 512 };

typedef struct {
    sc_index index;
    int length;
    sc_profile *out;
    size_t last_strand, first_mates_strand; /* SIZE_MAX for none */
    sc_sequence strand, piece;
    sc_seed seeds[CHUNK];
    sc_extension extension;
    sc_alignment alignment;
} mapper;

static void set_reversed(sc_sequence *sequence, const uint8_t *end, size_t n) {
    sequence->n = n;
    for (size_t i = 0; i < n; i++)
        sequence->bases[i] = *(end - 1 - i);
}

static void count(mapper *self, size_t strand) {
    const sc_alignment *alignment = &self->alignment;
    uint64_t *positions = self->out->positions;
    self->out->coverage[strand] += strand != self->first_mates_strand;
    self->last_strand = strand;
    for (int at = alignment->draft_start; at < alignment->draft_end; at++)
        positions[SC_PROFILE_COLUMNS * at + SC_PROFILE_READ]++;
    for (int i = 0; i < alignment->edit_count; i++) {
        sc_edit edit = alignment->edits[i];
        bool is_unknown = edit.kind == SC_SUBSTITUTED && edit.base == SC_BASE_UNKNOWN;
        if (edit.at < self->length)
            positions[SC_PROFILE_COLUMNS * edit.at +
                      (is_unknown ? SC_PROFILE_UNKNOWN : (int)edit.kind)]++;
    }
}

/* Returns where the strand ends in the read, or zero if it is not there. */
static size_t map_seed(mapper *self, const uint8_t *read, size_t n, size_t at, sc_place place) {
    sc_sequence *strand = &self->strand, *piece = &self->piece, leftward;
    sc_extension *extension = &self->extension;
    strand->n = (size_t)sc_index_window(&self->index, place.window, strand->bases);
    if (place.flipped) {
        sc_bases_flip(strand->bases, strand->n);
        place.at = self->length - (int)self->index.k - place.at;
    }
    set_reversed(&leftward, strand->bases + place.at, (size_t)place.at);
    set_reversed(piece, read + at, sc_min(at, sc_min(2 * leftward.n, SC_READ_MAX_LENGTH)));
    int score = sc_extend(leftward.bases, place.at, piece->bases, (int)piece->n, extension);
    size_t from = (size_t)(place.at - extension->draft_end),
           start = at - (size_t)extension->read_end;
    score += sc_extend(strand->bases + place.at, self->length - place.at, read + at,
                       (int)sc_min(n - at, SC_READ_MAX_LENGTH), extension);
    if (score < LEAST_SCORE)
        return 0;
    size_t end = at + (size_t)extension->read_end,
           before = from <= FRINGE ? sc_min(from, start) : 0;
    size_t after = self->length - place.at - extension->draft_end <= FRINGE ? 2 * FRINGE : 0;
    int offset = (int)(from - before), play = offset ? 0 : (int)sc_min(PLAY, start - before);
    before += (size_t)play;
    piece->n = sc_min(sc_min(n, end + after) - (start - before), SC_READ_MAX_LENGTH);
    memcpy(piece->bases, read + start - before, piece->n);
    if (!sc_align(strand, piece, offset - play, play, &self->alignment))
        return 0;
    count(self, place.window);
    return end;
}

static void map_read(mapper *self, const uint8_t *letters, size_t n, uint8_t *bases) {
    sc_bases_from_letters(letters, n, bases);
    size_t done = 0;
    for (size_t start = 0; start < n; start = sc_max(done, start + CHUNK - self->index.k + 1)) {
        size_t seeds =
            sc_index_seeds(&self->index, bases + start, (int)sc_min(CHUNK, n - start), self->seeds);
        for (const sc_seed *seed = self->seeds; seeds--; seed++) {
            sc_place places[SC_INDEX_MAX_PLACES];
            size_t at = start + (size_t)seed->at;
            size_t found = at < done ? 0 : sc_index_find(&self->index, *seed, 0, places);
            for (size_t i = 0; i < found && at >= done; i++)
                done = sc_max(done, map_seed(self, bases, n, at, places[i]));
        }
    }
    self->out->reads += done > 0;
}

static sc_status map_text(mapper *self, const uint8_t *text, const uint8_t *end, uint8_t *bases) {
    sc_line line;
    for (size_t lines = 0; sc_next_line(&text, end, &line); lines++) {
        self->last_strand = self->first_mates_strand = SIZE_MAX;
        map_read(self, line.letters, line.n, bases);
        self->first_mates_strand = self->last_strand;
        if (line.mate_n > 0)
            map_read(self, sc_mate_of(line).letters, line.mate_n, bases);
        if (lines % 256 == 0 && sc_should_stop())
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

sc_status sc_profile_reads(const uint8_t *strands, size_t count, size_t length, const uint8_t *text,
                           size_t n, sc_profile *out) {
    size_t size = (length + 1) / 2;
    mapper *self = sc_alloc_zeroed(1, sizeof *self);
    uint8_t *packed = sc_alloc(count, size);
    uint8_t *bases = sc_alloc_zeroed(sc_max(n, length) + SC_EXTEND_PADDING, 1);
    sc_status status = SC_NO_MEMORY;
    if (self && packed && bases) {
        for (size_t i = 0; i < count; i++) {
            sc_bases_from_letters(strands + i * length, length, bases);
            sc_record_pack(bases, length, packed + i * size, size);
        }
        self->index = (sc_index){.windows = packed, .count = count, .size = size};
        self->length = (int)length;
        self->out = out;
        if ((status = sc_index_build(&self->index, length, count)) == SC_OK)
            status = map_text(self, text, text + n, bases);
        sc_index_release(&self->index);
    }
    free(self);
    free(packed);
    free(bases);
    return status;
}
