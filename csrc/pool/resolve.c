#include "resolve.h"

#include <stdlib.h>
#include <string.h>

#include "bases.h"
#include "consensus.h"
#include "repair.h"

/* A consensus can settle on a wrong draft, so it is started from several reads at each end. */
enum { DRAFTS_EACH_WAY = 2, MAX_ROUNDS = 5, MAX_TRIED = SC_PILE_MAX_READS + DRAFTS_EACH_WAY };

typedef struct {
    const sc_strand_format *format;
    unsigned edits;
    sc_pile pile;
    sc_sequence tried[MAX_TRIED];
    size_t tried_count;

    /* The best guess so far. */
    size_t distance;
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

static void weigh(resolver *self, const sc_sequence *guess) {
    uint64_t block, row[SC_STRAND_MAX_LENGTH / 32 + 1];
    size_t row_size = sc_strand_row_words(self->format) * sizeof *row;
    if (!sc_strand_find(self->format, guess->bases, guess->n, &block, row))
        return;
    if (self->distance != SIZE_MAX && block == *self->block &&
        memcmp(row, self->row, row_size) == 0)
        return;
    size_t distance =
        self->edits ? sc_pile_distance(self->format, &self->pile, guess, &self->alignment) : 0;
    if (distance > self->distance)
        return;
    self->tied = distance == self->distance;
    self->distance = distance;
    *self->block = block;
    memcpy(self->row, row, row_size);
}

static void repair(resolver *self, const sc_sequence *sequence) {
    if (!is_new(self, sequence))
        return;
    sc_repair(self->format, sequence, self->edits, &self->repairs);
    for (size_t i = 0; i < self->repairs.count; i++)
        weigh(self, &self->repairs.found[i]);
}

static bool is_certain(const resolver *self) {
    return self->edits == 0 && self->distance != SIZE_MAX;
}

static void polish(resolver *self, sc_sequence draft) {
    for (int round = 0; round < MAX_ROUNDS && !is_certain(self); round++) {
        if (!sc_consensus_round(self->format, &self->pile, &draft, &self->alignment))
            break;
        if (self->edits == 0)
            weigh(self, &draft);
    }
    if (self->edits > 0)
        repair(self, &draft);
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
                     uint8_t *found, uint64_t *blocks, uint64_t *rows) {
    resolver *self = sc_alloc(1, sizeof *self);
    if (!self)
        return SC_NO_MEMORY;
    self->format = format;
    self->edits = edits;
    sc_status status = SC_OK;
    for (size_t i = 0; i < clusters->count && status == SC_OK; i++) {
        self->distance = SIZE_MAX;
        self->tied = false;
        self->block = blocks + i;
        self->row = rows + i * sc_strand_row_words(format);
        load_pile(self, clusters, i);
        search_from_start(self);
        if (!is_certain(self)) {
            sc_pile_flip(&self->pile);
            search_from_start(self);
        }
        found[i] = self->distance != SIZE_MAX && !self->tied;
        if (i % 16 == 0 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    free(self);
    return status;
}
