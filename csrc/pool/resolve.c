#include "resolve.h"

#include <stdlib.h>
#include <string.h>

#include "bases.h"
#include "consensus.h"
#include "repair.h"

/* A consensus can settle on a wrong draft, so it is started from several reads at each end. */
enum { DRAFTS_EACH_WAY = 2, MAX_ROUNDS = 5, MAX_TRIED = SC_PILE_MAX_READS + DRAFTS_EACH_WAY };

enum { MOST_FILLED = 4, MOST_FILLED_IN_REPAIR = 2, SPARED_CHECK_BITS = 6 };

typedef enum { HELD, VACANT, DOUBTFUL, UNWANTED, PREFERENCES } preference;

typedef struct {
    const sc_strand_format *format;
    const sc_holdings *holdings;
    unsigned edits;
    sc_pile pile;
    sc_sequence tried[MAX_TRIED];
    size_t tried_count;

    size_t unedited_distance; /* the least from the reads to a sequence that was repaired */

    /* The best guess so far. */
    size_t score; /* its distance from the reads, then its preference */
    bool tied;
    uint64_t *block, *row;

    sc_alignment alignment;
    sc_repairs repairs;
} resolver;

/* A large cluster is sampled evenly, in case its reads came sorted. */
static void load_pile(resolver *self, const sc_clusters *clusters, size_t cluster) {
    size_t record_size = sc_strand_record_size(self->format), size = clusters->sizes[cluster];
    sc_pile *pile = &self->pile;
    pile->count = size < SC_PILE_MAX_READS ? size : SC_PILE_MAX_READS;
    for (size_t i = 0; i < pile->count; i++) {
        uint32_t member = clusters->members[clusters->starts[cluster] + i * size / pile->count];
        sc_sequence *read = &pile->reads[i];
        read->n = sc_record_unpack(clusters->records + (member >> 1) * record_size, record_size,
                                   read->bases);
        pile->flipped[i] = member & 1;
        if (pile->flipped[i])
            sc_bases_flip(read->bases, read->n);
    }
}

static bool is_new(resolver *self, const sc_sequence *sequence) {
    for (size_t i = 0; i < self->tried_count; i++)
        if (self->tried[i].n == sequence->n &&
            memcmp(self->tried[i].bases, sequence->bases, sequence->n) == 0)
            return false;
    self->tried[self->tried_count++] = *sequence;
    return true;
}

static preference preference_for(const resolver *self, uint64_t block, const uint64_t *row) {
    const sc_holdings *holdings = self->holdings;
    if (!holdings || block != holdings->block)
        return UNWANTED;
    size_t address = row[0] >> (64 - self->format->address_bits);
    size_t words = sc_strand_row_words(self->format);
    if (memcmp(row, holdings->rows + address * words, words * sizeof *row) == 0)
        return HELD;
    uint8_t trust = holdings->trust[address];
    return trust == 0 ? VACANT : trust == 1 ? DOUBTFUL : UNWANTED;
}

static void weigh_reading(resolver *self, const sc_sequence *guess, size_t start, bool flipped) {
    uint64_t block, row[SC_STRAND_MAX_WORDS];
    size_t row_size = sc_strand_row_words(self->format) * sizeof *row;
    sc_strand_read(self->format, guess->bases + start, flipped, &block, row);
    if (self->score != SIZE_MAX && block == *self->block && memcmp(row, self->row, row_size) == 0)
        return;
    size_t distance =
        self->edits ? sc_pile_distance(self->format, &self->pile, guess, &self->alignment) : 0;
    size_t score = distance * PREFERENCES + preference_for(self, block, row);
    if (score > self->score)
        return;
    self->tied = score == self->score;
    self->score = score;
    *self->block = block;
    memcpy(self->row, row, row_size);
}

/* A short check is tried only where the strand should start, and may hold in both directions. */
static void weigh(resolver *self, const sc_sequence *guess) {
    const sc_strand_format *format = self->format;
    if (sc_strand_check_is_short(format)) {
        for (int flipped = 0; flipped < 2 && guess->n >= format->length; flipped++)
            if (sc_strand_holds(format, guess->bases, flipped))
                weigh_reading(self, guess, 0, flipped);
        return;
    }
    bool flipped;
    size_t start = sc_strand_locate(format, guess->bases, guess->n, &flipped);
    if (start < guess->n)
        weigh_reading(self, guess, start, flipped);
}

static void weigh_repairs(resolver *self, const sc_sequence *sequence) {
    sc_repair(self->format, sequence, self->edits, &self->repairs);
    for (size_t i = 0; i < self->repairs.count; i++)
        weigh(self, &self->repairs.found[i]);
}

/* Calls `visit` on each way to fill in the unknown bases, if they are at most `most`. Else it calls
 * it once, and they count as A. */
static void fill_in(resolver *self, const sc_sequence *sequence, unsigned most,
                    void (*visit)(resolver *, const sc_sequence *)) {
    const uint8_t *next = sequence->bases, *end = next + sc_min(sequence->n, self->format->length);
    size_t unknown[MOST_FILLED + 1], count = 0;
    while (count <= most && (next = memchr(next, SC_BASE_UNKNOWN, (size_t)(end - next))))
        unknown[count++] = (size_t)(next++ - sequence->bases);
    if (count == 0 || count > most) {
        visit(self, sequence);
        return;
    }
    sc_sequence filled = *sequence;
    for (unsigned filling = 0; filling < 1u << 2 * count; filling++) {
        for (size_t i = 0; i < count; i++)
            filled.bases[unknown[i]] = filling >> 2 * i & 3;
        visit(self, &filled);
    }
}

/* Each unknown base uses up two check bits. */
static void weigh_unedited(resolver *self, const sc_sequence *sequence) {
    unsigned most = (self->format->check_bits - SPARED_CHECK_BITS) / 2;
    fill_in(self, sequence, most < MOST_FILLED ? most : MOST_FILLED, weigh);
}

static void repair(resolver *self, const sc_sequence *sequence) {
    if (!is_new(self, sequence))
        return;
    bool is_short = sc_strand_check_is_short(self->format);
    if (is_short)
        self->unedited_distance =
            sc_min(self->unedited_distance,
                   sc_pile_distance(self->format, &self->pile, sequence, &self->alignment));
    if (self->edits == 1)
        weigh_unedited(self, sequence);
    fill_in(self, sequence, self->edits == 1 && !is_short ? MOST_FILLED_IN_REPAIR : 0,
            weigh_repairs);
}

static bool is_certain(const resolver *self) {
    return self->edits == 0 && self->score != SIZE_MAX;
}

/* A full check vouches for any draft on the way. A short one is kept for the last. */
static void polish(resolver *self, sc_sequence draft) {
    bool weighs_each = self->edits == 0 && !sc_strand_check_is_short(self->format);
    int rounds = 0;
    for (; rounds < MAX_ROUNDS && !is_certain(self); rounds++) {
        if (!sc_consensus_round(self->format, &self->pile, &draft, &self->alignment))
            break;
        if (weighs_each)
            weigh_unedited(self, &draft);
    }
    if (self->edits > 0)
        repair(self, &draft);
    else if (!weighs_each || rounds == 0)
        weigh_unedited(self, &draft);
}

/* An edit that no read calls for takes the strand further from every one of them. */
static sc_resolution resolution(const resolver *self) {
    if (self->score == SIZE_MAX || self->tied)
        return SC_UNRESOLVED;
    size_t distance = self->score / PREFERENCES, least = self->unedited_distance;
    return distance <= least || distance - least < self->pile.count ? SC_BACKED : SC_UNBACKED;
}

/* Works from the reads that start where the strand starts, as the pile now lies. */
static void search_from_start(resolver *self) {
    const sc_pile *pile = &self->pile;
    self->tried_count = 0;
    for (size_t i = 0, drafts = 0; i < pile->count && !is_certain(self); i++) {
        if (pile->flipped[i])
            continue;
        if (pile->count > 1 && drafts++ < DRAFTS_EACH_WAY)
            polish(self, pile->reads[i]);
        if (self->edits > 0)
            repair(self, &pile->reads[i]);
    }
}

sc_status sc_resolve(const sc_strand_format *format, const sc_clusters *clusters, unsigned edits,
                     const sc_holdings *holdings, uint8_t *resolutions, uint64_t *blocks,
                     uint64_t *rows) {
    resolver *self = sc_alloc(1, sizeof *self);
    if (!self)
        return SC_NO_MEMORY;
    self->format = format;
    self->holdings = holdings;
    self->edits = edits;
    sc_status status = SC_OK;
    for (size_t i = 0; i < clusters->count && status == SC_OK; i++) {
        self->score = self->unedited_distance = SIZE_MAX;
        self->tied = false;
        self->block = blocks + i;
        self->row = rows + i * sc_strand_row_words(format);
        load_pile(self, clusters, i);
        search_from_start(self);
        if (!is_certain(self)) {
            sc_pile_flip(&self->pile);
            search_from_start(self);
        }
        resolutions[i] = (uint8_t)resolution(self);
        if (i % 16 == 0 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(self);
    return status;
}
