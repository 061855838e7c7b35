#include "salting.h"

#include "segment.h"

static const uint64_t LOW_BITS = 0x5555555555555555, GOLDEN = 0x9E3779B97F4A7C15;

typedef struct {
    const sc_strand_format *format;
    const sc_strand_limits *limits;
    uint64_t content[SC_STRAND_MAX_WORDS];
    size_t tries, last_try;
    bool interrupted;
    uint8_t letters[2 * SC_SALTING_MAX_FLANK + SC_STRAND_MAX_LENGTH + 32]; /* with the flanks */
} search;

/* What the segments so far leave to the next. */
typedef struct {
    uint64_t stream;
    uint32_t crc;
    unsigned state, gc;
} progress;

/* Sees only runs that lie within one word, which is most of them, at a tenth of the automaton's
 * cost. */
static inline bool shows_long_run(const uint64_t *words, size_t bits, unsigned max_run) {
    if (max_run == 0 || max_run > 8)
        return false;
    uint64_t found = 0;
    for (size_t i = 0; 64 * i < bits; i++) {
        uint64_t change = words[i] ^ words[i] >> 2;
        uint64_t repeats = ~(change | change >> 1) & LOW_BITS >> 2 & sc_ones_in_word(bits, i);
        for (unsigned run = 1; run < max_run; run++)
            repeats &= repeats >> 2;
        found |= repeats;
    }
    return found;
}

static inline unsigned count_gc(const uint64_t *words, size_t count) {
    unsigned gc = 0;
    for (size_t i = 0; i < count; i++)
        gc += (unsigned)__builtin_popcountll((words[i] ^ words[i] >> 1) & LOW_BITS);
    return gc;
}

static inline unsigned step(const sc_motifs *motifs, unsigned state, const uint64_t *words,
                            size_t bases) {
    for (; bases && state != SC_MOTIFS_FOUND; words++) {
        uint64_t word = *words;
        size_t left = sc_min(bases, 32);
        for (bases -= left; left >= 4; left -= 4, word <<= 8)
            state = motifs->after_byte[state][word >> 56];
        for (; left; left--, word <<= 2)
            state = motifs->after_base[state][word >> 62];
    }
    return state;
}

/* Spells a segment that the automaton admits, and makes the checks that need its letters. */
static bool place(search *self, size_t index, const uint64_t *words, unsigned state) {
    const sc_strand_limits *limits = self->limits;
    const sc_segment *segment = &self->format->segments[index];
    size_t start = limits->head_length + segment->start / 2u, end = start + segment->size / 2u;
    sc_segment_spell(segment, words, self->letters + limits->head_length);
    if (index + 1 == self->format->segment_count && limits->tail_length) {
        if (sc_motifs_step(limits->motifs, state, limits->tail, limits->tail_length) ==
            SC_MOTIFS_FOUND)
            return false;
        memcpy(self->letters + end, limits->tail, limits->tail_length);
        end += limits->tail_length;
    }
    start -= sc_min(start, limits->motifs->longest);
    return !sc_motifs_other_in(limits->motifs, self->letters + start, end - start);
}

static bool may_try(search *self) {
    if (!self->interrupted && ++self->tries % 4096 == 0)
        self->interrupted = sc_should_stop();
    return !self->interrupted && self->tries <= self->last_try;
}

SC_BIT_TWIDDLING static bool complete(search *self, size_t index, progress before) {
    const sc_strand_format *format = self->format;
    const sc_motifs *motifs = self->limits->motifs;
    const sc_segment *segment = &format->segments[index];
    const uint16_t *gc = self->limits->gc[index];
    uint64_t plain[SC_STRAND_MAX_WORDS], words[SC_STRAND_MAX_WORDS];
    plain[0] = 0;
    sc_segment_cut(segment, self->content, plain);

    /* Salts are tried in a scattered order, or most strands would start with the same letters. */
    uint64_t salts = UINT64_C(1) << segment->salt_bits, salt = sc_mix(before.stream ^ plain[0]);
    uint64_t stride = sc_top_bits(GOLDEN, segment->salt_bits) | 1;
    for (uint64_t left = salts; left && may_try(self); left--, salt += stride) {
        progress after;
        after.stream = sc_segment_mask(format, index, before.stream, salt, plain, words);
        if (shows_long_run(words, sc_segment_filled(segment), motifs->max_run))
            continue;
        after.crc = sc_segment_seal(format, index, before.crc, words);
        after.gc = before.gc + count_gc(words, sc_segment_words(segment));
        if (after.gc < gc[0] || after.gc > gc[1])
            continue;
        after.state = step(motifs, before.state, words, segment->size / 2u);
        if (after.state == SC_MOTIFS_FOUND || !place(self, index, words, after.state))
            continue;
        if (index + 1 == format->segment_count || complete(self, index + 1, after))
            return true;
    }
    return false;
}

sc_status sc_strands_write_salted(const sc_strand_format *format, const sc_strand_limits *limits,
                                  uint64_t block, const uint64_t *rows, size_t count,
                                  uint8_t *letters, size_t stride) {
    search self = {.format = format, .limits = limits};
    memcpy(self.letters, limits->head, limits->head_length);
    progress start = {.stream = format->seed};
    start.state =
        sc_motifs_step(limits->motifs, SC_MOTIFS_BLANK, limits->head, limits->head_length);
    for (size_t i = 0; i < count; i++) {
        sc_join_block_and_row(format, block, rows + i * sc_strand_row_words(format), self.content);
        self.last_try = self.tries + SC_SALTING_MAX_TRIES;
        if (!complete(&self, 0, start))
            return self.interrupted ? SC_INTERRUPTED : SC_FAILED;
        memcpy(letters + i * stride, self.letters + limits->head_length, format->length);
    }
    return SC_OK;
}
