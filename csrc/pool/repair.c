#include "repair.h"

#include <string.h>

/* Bases and prefix sums are stored from this offset, so that shifts of ±2 index them. */
enum { MARGIN = 2, MENDS_AT_ONE_PLACE = 8 };

typedef struct {
    int length;
    const uint32_t (*weight)[4];
    uint32_t residue;
    sc_repairs *repairs;
} search;

/* The base at strand position `at`, when earlier edits have moved it by `shift`. */
static uint8_t base_at(const search *self, int at, int shift) {
    return self->repairs->bases[MARGIN + at + shift];
}

/* What the strand's positions before `at` would add to the residue if all were moved by `shift`. */
static uint32_t prefix(const search *self, int at, int shift) {
    return self->repairs->prefix[MARGIN + shift][at];
}

static void sum_prefixes(const search *self, int widest) {
    for (int shift = -widest; shift <= widest; shift++) {
        uint32_t *sums = self->repairs->prefix[MARGIN + shift], sum = 0;
        for (int at = 0; at < self->length; at++) {
            sums[at] = sum;
            sum ^= self->weight[at][base_at(self, at, shift)];
        }
        sums[self->length] = sum;
    }
}

/* The first strand position that a mend leaves to the bases after it. */
static int resumes_at(sc_mend mend) {
    return mend.at + (mend.step <= 0);
}

static size_t list_mends(const search *self, int at, int shift, sc_mend mends[MENDS_AT_ONE_PLACE]) {
    size_t count = 0;
    for (uint8_t base = 0; base < 4; base++)
        mends[count++] = (sc_mend){(int16_t)at, -1, base};
    for (uint8_t other = 1; other < 4; other++)
        mends[count++] = (sc_mend){(int16_t)at, 0, base_at(self, at, shift) ^ other};
    mends[count++] = (sc_mend){(int16_t)at, 1, 0};
    return count;
}

/* The residue of a strand is the sum of its mends' effects and of prefix(length, final shift). */
static uint32_t effect(const search *self, sc_mend mend, int shift) {
    uint32_t written = mend.step <= 0 ? self->weight[mend.at][mend.base] : 0;
    return prefix(self, mend.at, shift) ^ written ^
           prefix(self, resumes_at(mend), shift + mend.step);
}

/* What the effects of the earlier mends must add up to, if this one is the last. */
static uint32_t shortfall(const search *self, sc_mend last, int shift) {
    return self->residue ^ effect(self, last, shift) ^
           prefix(self, self->length, shift + last.step);
}

static void report(const search *self, const sc_mend *mends, size_t count) {
    sc_repairs *repairs = self->repairs;
    if (repairs->count == SC_REPAIR_MAX_FOUND)
        return;
    sc_sequence *strand = &repairs->found[repairs->count];
    int at = 0, shift = 0;
    for (size_t i = 0; i < count; shift += mends[i++].step) {
        for (; at < mends[i].at; at++)
            strand->bases[at] = base_at(self, at, shift);
        if (mends[i].step <= 0)
            strand->bases[at++] = mends[i].base;
    }
    for (; at < self->length; at++)
        strand->bases[at] = base_at(self, at, shift);
    strand->n = (size_t)self->length;
    for (size_t i = 0; i < repairs->count; i++)
        if (memcmp(repairs->found[i].bases, strand->bases, strand->n) == 0)
            return;
    repairs->count++;
}

static void try_one_edit(const search *self) {
    sc_mend mends[MENDS_AT_ONE_PLACE];
    for (int at = 0; at < self->length; at++)
        for (size_t i = 0, count = list_mends(self, at, 0, mends); i < count; i++)
            if (shortfall(self, mends[i], 0) == 0)
                report(self, &mends[i], 1);
}

static uint64_t key_of(uint32_t sum, int shift) {
    return (uint64_t)sum << 2 | (uint32_t)(shift + 2);
}

/* The slot that holds the key, or else the empty one where it belongs. */
static size_t slot_of(const sc_repairs *repairs, unsigned bits, uint64_t key) {
    size_t slot = (uint32_t)(key * 0x9E3779B1u) >> (32 - bits);
    while (repairs->table[slot].key != 0 && repairs->table[slot].key != key)
        slot = (slot + 1) & (((size_t)1 << bits) - 1);
    return slot;
}

static void try_two_edits(const search *self) {
    sc_repairs *repairs = self->repairs;
    unsigned bits = 1;
    while (1 << bits < 4 * MENDS_AT_ONE_PLACE * self->length)
        bits++;
    memset(repairs->table, 0, sizeof *repairs->table << bits);

    sc_mend mends[MENDS_AT_ONE_PLACE];
    for (int at = 0; at < self->length; at++) {
        /* Of first edits with one effect, as in a run, the earliest leaves most room for a second.
         */
        for (size_t i = 0, count = list_mends(self, at, 0, mends); i < count; i++) {
            uint64_t key = key_of(effect(self, mends[i], 0), mends[i].step);
            size_t slot = slot_of(repairs, bits, key);
            if (repairs->table[slot].key == 0)
                repairs->table[slot].key = key, repairs->table[slot].mend = mends[i];
        }
        for (int shift = -1; shift <= 1; shift++) {
            for (size_t i = 0, count = list_mends(self, at, shift, mends); i < count; i++) {
                size_t slot =
                    slot_of(repairs, bits, key_of(shortfall(self, mends[i], shift), shift));
                if (repairs->table[slot].key != 0 && resumes_at(repairs->table[slot].mend) <= at)
                    report(self, (sc_mend[]){repairs->table[slot].mend, mends[i]}, 2);
            }
        }
    }
}

void sc_repair(const sc_strand_format *format, const sc_sequence *sequence, unsigned edits,
               sc_repairs *repairs) {
    repairs->count = 0;
    if (sequence->n + edits < format->length)
        return;
    memset(repairs->bases, 0, MARGIN + format->length + MARGIN);
    for (size_t i = 0; i < sequence->n && i < format->length + MARGIN; i++)
        repairs->bases[MARGIN + i] = sequence->bases[i] & 3;
    for (int flipped = 0; flipped < 2; flipped++) {
        search self = {(int)format->length, format->weight[flipped], format->residue, repairs};
        sum_prefixes(&self, (int)edits);
        if (edits == 1)
            try_one_edit(&self);
        else
            try_two_edits(&self);
    }
}
