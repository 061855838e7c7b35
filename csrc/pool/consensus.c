#include "consensus.h"

#include <string.h>

#include "bases.h"

/* The votes on one base of the draft, and on the gap before it. */
typedef struct {
    uint8_t covering, spanning; /* reads that have a say on the base, and on the gap */
    uint8_t deleted;
    uint8_t substituted[SC_BASE_UNKNOWN + 1];
    uint8_t inserted[SC_BASE_UNKNOWN + 1];
} ballot;

void sc_pile_flip(sc_pile *pile) {
    for (size_t i = 0; i < pile->count; i++) {
        sc_bases_flip(pile->reads[i].bases, pile->reads[i].n);
        pile->flipped[i] = !pile->flipped[i];
    }
}

static bool align_read(const sc_strand_format *format, const sc_pile *pile, size_t i,
                       const sc_sequence *draft, sc_alignment *alignment) {
    const sc_sequence *read = &pile->reads[i];
    if (!pile->flipped[i])
        return sc_align(draft, read, 0, 0, alignment);
    int offset = (int)format->length - (int)read->n;
    return sc_align(draft, read, offset, (int)sc_strand_slack(format), alignment);
}

size_t sc_pile_distance(const sc_strand_format *format, const sc_pile *pile,
                        const sc_sequence *draft, sc_alignment *scratch) {
    size_t total = 0;
    for (size_t i = 0; i < pile->count; i++)
        total += align_read(format, pile, i, draft, scratch) ? (size_t)scratch->edit_count
                                                             : format->length / 3;
    return total;
}

static void vote(const sc_alignment *alignment, bool flipped, ballot *ballots) {
    /* A flipped read may begin with anything, so it has no say on the gap before its start. */
    int last_gap = alignment->draft_start - !flipped;
    for (int i = alignment->draft_start; i < alignment->draft_end; i++) {
        ballots[i].covering++;
        ballots[i].spanning += i > last_gap;
    }
    for (int i = 0; i < alignment->edit_count; i++) {
        sc_edit edit = alignment->edits[i];
        if (edit.kind == SC_SUBSTITUTED) {
            ballots[edit.at].substituted[edit.base]++;
        } else if (edit.kind == SC_DELETED) {
            ballots[edit.at].deleted++;
        } else if (edit.at > last_gap) { /* a longer insertion goes in a base a round */
            ballots[edit.at].inserted[edit.base]++;
            last_gap = edit.at;
        }
    }
}

static unsigned total(const uint8_t votes[SC_BASE_UNKNOWN + 1]) {
    return (unsigned)votes[0] + votes[1] + votes[2] + votes[3] + votes[SC_BASE_UNKNOWN];
}

/* The base with most votes, if it has more than the incumbent's. */
static uint8_t winner(const uint8_t votes[4], uint8_t incumbent, unsigned to_beat) {
    for (uint8_t base = 0; base < 4; base++)
        if (votes[base] > to_beat)
            incumbent = base, to_beat = votes[base];
    return incumbent;
}

/* A tie keeps a base in, because synthesis and sequencing drop more bases than they add. */
static void count_votes(const sc_sequence *draft, const ballot *ballots, size_t room,
                        sc_sequence *next) {
    next->n = 0;
    for (size_t i = 0; i < draft->n && next->n < room; i++) {
        const ballot *votes = &ballots[i];
        unsigned inserted = total(votes->inserted);
        if (inserted > 0 && 2 * inserted >= votes->spanning)
            next->bases[next->n++] = winner(votes->inserted, SC_BASE_UNKNOWN, 0);
        if (2 * votes->deleted > votes->covering || next->n == room)
            continue;
        unsigned agreeing = votes->covering - votes->deleted - total(votes->substituted);
        uint8_t base = draft->bases[i];
        next->bases[next->n++] =
            winner(votes->substituted, base, base == SC_BASE_UNKNOWN ? 0 : agreeing);
    }
}

bool sc_consensus_round(const sc_strand_format *format, const sc_pile *pile, sc_sequence *draft,
                        sc_alignment *scratch) {
    ballot ballots[SC_READ_MAX_LENGTH];
    memset(ballots, 0, draft->n * sizeof *ballots);
    const uint8_t *overhang = NULL;
    size_t overhang_length = 0;
    for (size_t i = 0; i < pile->count; i++) {
        if (!align_read(format, pile, i, draft, scratch))
            continue;
        vote(scratch, pile->flipped[i], ballots);
        size_t beyond = pile->reads[i].n - (size_t)scratch->read_end;
        if (beyond > overhang_length) {
            overhang = pile->reads[i].bases + scratch->read_end;
            overhang_length = beyond;
        }
    }
    sc_sequence next;
    count_votes(draft, ballots, format->length + sc_strand_slack(format), &next);
    /* A draft that falls short grows from the read that goes furthest. */
    for (size_t i = 0; i < overhang_length && next.n < format->length; i++)
        next.bases[next.n++] = overhang[i];
    if (next.n == draft->n && memcmp(next.bases, draft->bases, next.n) == 0)
        return false;
    draft->n = next.n;
    memcpy(draft->bases, next.bases, next.n);
    return true;
}
