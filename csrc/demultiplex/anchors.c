#include "anchors.h"

#include "text.h"

enum { ALONE = 100 }; /* edits, so that any two primers are better than one */

static size_t distance(size_t a, size_t b) {
    return a < b ? b - a : a - b;
}

/* The best match after this one that can close its strand. */
static const sc_match *closer_of(const sc_strand_format *format, const sc_match *opener,
                                 const sc_match *end) {
    const sc_match *best = NULL;
    size_t expected = opener->at + format->length, slack = sc_strand_slack(format);
    for (const sc_match *match = opener + 1; match < end && match->at <= expected + slack; match++)
        if (match->flipped && match->pattern != opener->pattern &&
            distance(match->at, expected) <= slack && (!best || match->edits < best->edits))
            best = match;
    return best;
}

static bool stands_alone(const sc_strand_format *format, const sc_patterns *primers,
                         const sc_match *match, size_t room) {
    const sc_pattern *own = &primers->patterns[match->pattern];
    const sc_pattern *other = &primers->patterns[!match->pattern];
    return 3 * match->edits + 8 <= own->known && room >= SC_SHORTEST_READ &&
           (other->known == 0 || memcmp(own, other, sizeof *own) == 0 ||
            room + 2 < format->length + other->length);
}

static int by_start(const void *one, const void *other) {
    const sc_stretch *a = one, *b = other;
    if (a->start != b->start)
        return a->start < b->start ? -1 : 1;
    return 2 * ((int)a->edits - (int)b->edits) + a->is_backward - b->is_backward;
}

size_t sc_anchor(const sc_strand_format *format, sc_searcher *primers, const uint8_t *bases,
                 size_t n, sc_list *stretches) {
    stretches->size = 0;
    size_t count = sc_search(primers, bases, n);
    const sc_match *matches = primers->matches.items;
    for (size_t i = 0; i < count; i++) {
        const sc_match *match = matches + i;
        const sc_match *closer = match->flipped ? NULL : closer_of(format, match, matches + count);
        size_t at = match->at, room = match->flipped ? at : n - at;
        size_t length = sc_min(room, format->length);
        sc_stretch stretch = {.is_opened = !match->flipped,
                              .is_closed = match->flipped || closer,
                              .is_backward = match->pattern != match->flipped,
                              .edits = match->edits + (closer ? closer->edits : ALONE)};
        stretch.start = match->flipped ? at - length : at;
        stretch.end = closer ? closer->at : stretch.start + length;
        if (closer || stands_alone(format, primers->patterns, match, room))
            sc_list_add(stretches, &stretch, sizeof stretch);
    }

    sc_stretch *all = stretches->items;
    size_t found = stretches->size / sizeof *all, kept = 0;
    if (found > 1)
        qsort(all, found, sizeof *all, by_start);
    for (size_t i = 0; i < found; i++) {
        if (kept == 0 || all[i].start + sc_strand_slack(format) >= all[kept - 1].end)
            all[kept++] = all[i];
        else if (all[i].edits < all[kept - 1].edits)
            all[kept - 1] = all[i];
    }
    return kept;
}
