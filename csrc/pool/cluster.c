#include "cluster.h"

#include <stdlib.h>
#include <string.h>

#include "align.h"
#include "bases.h"

enum { MAX_TABLE_BITS = 22, MAX_FAILED_ALIGNMENTS = 4 };

/* Where a k-mer was last seen. A k-mer and its reverse complement are one, the smaller. */
typedef struct {
    uint32_t record;      /* 2 · record + (1 if it held the reverse complement) */
    int16_t position;     /* in the direction in which the k-mer reads as itself */
    uint16_t fingerprint; /* zero in an empty slot */
} sighting;

typedef struct {
    const sc_strand_format *format;
    const uint8_t *records;
    uint32_t *labels; /* a union-find forest: 2 · parent + (1 if flipped from it) */
    unsigned k, sample_shift, table_bits;
    sighting *table;
    sc_sequence read, other;
    size_t slots[SC_READ_MAX_LENGTH];
    sighting fresh[SC_READ_MAX_LENGTH], stale[SC_READ_MAX_LENGTH];
    sc_alignment alignment;
} clustering;

/* Halves the path on the way. */
static uint32_t find_root(uint32_t *labels, uint32_t record) {
    uint32_t flipped = 0;
    while (labels[record] >> 1 != record) {
        labels[record] = labels[labels[record] >> 1] ^ (labels[record] & 1);
        flipped ^= labels[record] & 1;
        record = labels[record] >> 1;
    }
    return record << 1 | flipped;
}

static void load(const clustering *self, uint32_t record, sc_sequence *sequence) {
    size_t size = sc_strand_record_size(self->format);
    sequence->n = sc_record_unpack(self->records + record * size, size, sequence->bases);
}

/* Samples by hash, so that all reads of a strand sample the same k-mers. */
static size_t sample_kmers(clustering *self, uint32_t record) {
    unsigned k = self->k;
    uint64_t mask = ((uint64_t)1 << 2 * k) - 1, forward = 0, backward = 0;
    size_t count = 0, known = 0;
    for (size_t i = 0; i < self->read.n; i++) {
        uint64_t base = self->read.bases[i] & 3;
        known = self->read.bases[i] == SC_BASE_UNKNOWN ? 0 : known + 1;
        forward = (forward << 2 | base) & mask;
        backward = backward >> 2 | (3 - base) << (2 * k - 2);
        uint32_t flipped = backward < forward;
        uint64_t hash = ((flipped ? backward : forward) + 1) * 0x9E3779B97F4A7C15u;
        int position = flipped ? (int)self->format->length - 1 - (int)i : (int)(i + 1) - (int)k;
        /* Written always and kept sometimes: a branch here could not be predicted. */
        self->slots[count] =
            hash >> (60 - self->table_bits) & (((size_t)1 << self->table_bits) - 1);
        self->fresh[count] =
            (sighting){record << 1 | flipped, (int16_t)position, (uint16_t)(hash >> 22 | 1)};
        count += (known >= k) & (hash >> self->sample_shift == 0);
    }
    return count;
}

static bool is_same_strand(clustering *self, uint32_t other, bool flipped) {
    load(self, other, &self->other);
    if (!flipped)
        return sc_align(&self->read, &self->other, 0, 2, &self->alignment);
    sc_bases_flip(self->other.bases, self->other.n);
    int offset = (int)self->format->length - (int)self->other.n;
    return sc_align(&self->read, &self->other, offset, (int)sc_strand_slack(self->format),
                    &self->alignment);
}

static void add_record(clustering *self, uint32_t record) {
    load(self, record, &self->read);
    self->labels[record] = record << 1;
    size_t count = sample_kmers(self, record);
    /* In a loop of its own, so that the cache misses overlap. */
    for (size_t i = 0; i < count; i++) {
        self->stale[i] = self->table[self->slots[i]];
        self->table[self->slots[i]] = self->fresh[i];
    }
    int slack = (int)sc_strand_slack(self->format), failures = 0;
    uint32_t last_tried = record;
    for (size_t i = 0; i < count && failures < MAX_FAILED_ALIGNMENTS; i++) {
        sighting here = self->fresh[i], there = self->stale[i];
        uint32_t other = there.record >> 1, flipped = (here.record ^ there.record) & 1;
        if (here.fingerprint != there.fingerprint || other == last_tried)
            continue;
        if (abs(here.position - there.position) > slack)
            continue;
        last_tried = other;
        uint32_t mine = find_root(self->labels, record), theirs = find_root(self->labels, other);
        if (mine >> 1 == theirs >> 1)
            continue;
        if (is_same_strand(self, other, flipped))
            self->labels[mine >> 1] = theirs ^ (mine & 1) ^ flipped;
        else
            failures++;
    }
}

sc_status sc_cluster(const sc_strand_format *format, const uint8_t *records, size_t count,
                     uint32_t *labels) {
    clustering *self = sc_alloc(1, sizeof *self);
    if (!self)
        return SC_NO_MEMORY;
    self->format = format;
    self->records = records;
    self->labels = labels;
    /* The shortest k-mers that seldom recur by chance: one in four, or in two of a short strand. */
    uint64_t bases = (uint64_t)count * format->length;
    for (self->k = 10; self->k < 16 && (uint64_t)1 << 2 * self->k < 4 * bases;)
        self->k++;
    self->sample_shift = format->length < 100 ? 63 : 62;
    for (self->table_bits = 12; self->table_bits < MAX_TABLE_BITS && bases >> self->table_bits > 1;)
        self->table_bits++;
    self->table = sc_alloc_zeroed((size_t)1 << self->table_bits, sizeof(sighting));

    sc_status status = self->table ? SC_OK : SC_NO_MEMORY;
    for (uint32_t record = 0; record < count && status == SC_OK; record++) {
        add_record(self, record);
        if (record % 1024 == 0 && sc_should_stop())
            status = SC_INTERRUPTED;
    }
    for (uint32_t record = 0; record < count && status == SC_OK; record++)
        labels[record] = find_root(labels, record);
    free(self->table);
    free(self);
    return status;
}
