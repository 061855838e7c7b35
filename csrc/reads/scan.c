#include "scan.h"

#include <string.h>

#include "named.h"

/* Lines and records then stay in registers, which halves the time. */
#define INLINE static inline __attribute__((always_inline))

/* With its title, scores and line feeds, a record may take this many times the longest read. */
enum { MAX_SPREAD = 3 };

/* A line without the white space at its ends. `at` is where it starts in the text, with it. */
typedef struct {
    const uint8_t *start;
    size_t size, at;
} line;

typedef struct {
    const sc_scanner *scanner;
    const uint8_t *text;
    size_t size, at;
    sc_scan_ending ending;
} cursor;

typedef struct {
    sc_scan_fault fault;
    size_t fault_at;
    size_t length;   /* of its bases */
    bool is_kept;    /* even if it has a fault */
    bool is_anchor;  /* for FASTQ */
    bool needs_more; /* of the text, to decide */
} record;

INLINE line next_line(const uint8_t *spelling, const uint8_t *text, size_t size, size_t *at) {
    const uint8_t *start = text + *at, *feed = memchr(start, '\n', size - *at);
    const uint8_t *end = feed ? feed : text + size;
    size_t from = *at;
    *at = sc_min((size_t)(end - text) + 1, size);
    while (start < end && spelling[*start] == SC_SPACE)
        start++;
    while (start < end && spelling[end[-1]] == SC_SPACE)
        end--;
    return (line){start, (size_t)(end - start), from};
}

/* Takes the next line that is not blank, if there is one. */
INLINE bool advance(cursor *place, line *taken) {
    while (place->at < place->size) {
        *taken = next_line(place->scanner->spelling, place->text, place->size, &place->at);
        if (taken->size)
            return true;
    }
    return false;
}

/* Copies a line to any `room`, if it is spelt already, as a sequencer writes it. */
INLINE bool copy_if_plain(line bases, uint8_t *room) {
    typedef uint8_t stretch __attribute__((vector_size(16)));
    if (bases.size < sizeof(stretch))
        return false;
    stretch c, plain = ~(stretch){0};
    for (size_t i = 0; i < bases.size; i += sizeof c) {
        size_t at = sc_min(i, bases.size - sizeof c); /* the last overlaps the one before */
        memcpy(&c, bases.start + at, sizeof c);
        plain &= (stretch)((c == 'A') | (c == 'C') | (c == 'G') | (c == 'T') | (c == 'N'));
        if (room)
            memcpy(room + at, &c, sizeof c);
    }
    uint64_t halves[2];
    memcpy(halves, &plain, sizeof halves);
    return !~(halves[0] & halves[1]);
}

/* Adds a line's bases to the `*length` in `room`, if there is a room. False for a stray letter. */
INLINE bool spell(const uint8_t *spelling, line bases, uint8_t *room, size_t *length) {
    size_t count = *length;
    if (copy_if_plain(bases, room ? room + count : NULL)) {
        count += bases.size;
    } else {
        for (size_t i = 0; i < bases.size; i++) {
            uint8_t letter = spelling[bases.start[i]];
            if (letter == SC_STRAY)
                return false;
            if (room)
                room[count] = letter;
            count += letter != SC_SPACE;
        }
    }
    *length = count;
    return true;
}

INLINE record broken(record found, sc_scan_fault fault, size_t at) {
    found.fault = fault, found.fault_at = at;
    return found;
}

INLINE bool is_too_long(const cursor *place, line title, size_t length) {
    size_t most = place->scanner->max_length;
    return length > most || place->at - title.at > MAX_SPREAD * most;
}

INLINE record unfinished(const cursor *place, line title, record found) {
    if (is_too_long(place, title, found.length))
        return broken(found, SC_SCAN_TOO_LONG, title.at);
    found.needs_more = place->ending == SC_MORE;
    return broken(found, SC_SCAN_UNFINISHED, title.at);
}

/* A record with no line at all for its bases is empty, unless scores follow. */
INLINE record without_bases(cursor *place, line title, line plus) {
    cursor ahead = *place;
    line next;
    if (!advance(&ahead, &next))
        return place->ending == SC_MORE ? unfinished(&ahead, title, (record){0})
                                        : (record){.is_kept = true};
    if (*next.start != '@' && *next.start != '#')
        return broken((record){0}, SC_SCAN_NO_BASES, plus.at);
    return (record){.is_kept = true};
}

static record probe(cursor place, line title);

/* Reads on from a title. With no `room` it only tells whether the title is an anchor. */
INLINE record fastq_record(cursor *place, line title, uint8_t *room) {
    record found = {0};
    size_t after_title = place->at, first_size = 0, lines = 0;
    line next;
    for (;; lines++) {
        if (!advance(place, &next))
            return unfinished(place, title, found);
        if (*next.start == '+')
            break;
        if (*next.start == '@')
            return broken(found, SC_SCAN_NO_PLUS, next.at);
        if (!spell(place->scanner->spelling, next, room, &found.length))
            return broken(found, SC_SCAN_STRAY_LETTER, next.at);
        if (is_too_long(place, title, found.length))
            return broken(found, SC_SCAN_TOO_LONG, title.at);
        first_size = lines ? first_size : next.size;
    }
    if (next.at == after_title)
        return without_bases(place, title, next);

    /* A line of scores may start with '@' or '+', so only their number ends a record. */
    size_t blamed = place->at;
    for (size_t scores = 0; scores < found.length; scores += next.size) {
        if (!advance(place, &next))
            return unfinished(place, title, found);
        if (!scores || (lines > 1 && *next.start != '@'))
            blamed = next.at;
        if (next.size > found.length - scores || is_too_long(place, title, 0))
            return broken(found, SC_SCAN_SCORE_COUNT, blamed);
        if (room && *next.start == '@') {
            record inner = probe(*place, next);
            if (inner.needs_more)
                return inner;
            if (inner.is_anchor)
                return broken(found, SC_SCAN_SCORE_COUNT, blamed);
        }
    }
    found.is_kept = true;
    found.is_anchor = lines && title.size != first_size;
    return found;
}

static record probe(cursor place, line title) {
    return fastq_record(&place, title, NULL);
}

/* Whether a line with a stray letter is a damaged line of bases, rather than some other text. */
static bool is_mostly_bases(const uint8_t *spelling, line odd) {
    size_t bases = 0;
    for (size_t i = 0; i < odd.size; i++)
        bases += memchr("ACGT", spelling[odd.start[i]], 4) != NULL;
    return 2 * bases > odd.size;
}

/* Reads on to the next title. Other text after the last bases, such as a log line, spares them. */
INLINE record fasta_record(cursor *place, line title, uint8_t *room) {
    const uint8_t *spelling = place->scanner->spelling;
    record found = {0};
    /* A title that is not indented is seen without a search for its end. */
    for (line next; place->at < place->size;) {
        next = (line){place->text + place->at, 1, place->at};
        if (*next.start != '>' && !advance(place, &next))
            break;
        if (*next.start == '>') {
            place->at = next.at;
            found.is_kept = found.length || !found.fault;
            return found;
        }
        if (*next.start == '#' || *next.start == ';')
            continue;
        if (spell(spelling, next, room, &found.length)) {
            if (found.fault)
                return found;
        } else {
            found = found.fault ? found : broken(found, SC_SCAN_STRAY_LETTER, next.at);
            if (is_mostly_bases(spelling, next) || memchr(next.start, 0, next.size))
                return found;
        }
        if (is_too_long(place, title, found.length))
            return broken(found, SC_SCAN_TOO_LONG, title.at);
    }
    found.is_kept = place->ending == SC_END && found.length;
    return found.is_kept ? found : unfinished(place, title, found);
}

INLINE void keep(const sc_scanner *scanner, line title, size_t length, sc_scanned *out) {
    if (scanner->is_named) {
        sc_named read = {.length = (uint32_t)length, .source = scanner->source};
        sc_read_name(title.start + 1, title.size - 1, scanner->any_suffix, &read);
        memcpy(out->reads + out->size, &read, sizeof read);
        out->size += sizeof read + length;
    } else {
        out->reads[out->size + length] = '\n';
        out->size += length + 1;
    }
    out->read_count++;
}

/* The lines of a broken record are scanned again, and are not to count as faults of their own. */
INLINE void count_fault(sc_scanner *scanner, record found, sc_scanned *out) {
    bool is_another = found.length || (!scanner->is_fastq && found.fault != SC_SCAN_NO_TITLE);
    if (found.fault == SC_SCAN_UNFINISHED) {
        out->is_cut_off |= is_another || !scanner->is_in_damage;
    } else if ((is_another || !scanner->is_in_damage) && !out->fault_count++) {
        out->fault = found.fault;
        out->fault_at = found.fault_at;
        out->fault_length = found.length;
    }
}

void sc_scan(sc_scanner *scanner, const uint8_t *text, size_t size, sc_scan_ending ending,
             size_t seam, sc_scanned *out) {
    *out = (sc_scanned){.reads = out->reads};
    cursor place = {scanner, text, size, 0, ending};
    for (line title; advance(&place, &title);) {
        bool is_title = *title.start == (scanner->is_fastq ? '@' : '>');
        bool is_past_seam = title.at >= seam;
        if (scanner->is_seeking || is_past_seam) {
            record found = {.is_anchor = is_title};
            if (is_title && scanner->is_fastq)
                found = probe(place, title);
            out->is_done = is_past_seam && (found.is_anchor || scanner->is_seeking);
            if (out->is_done || found.needs_more) {
                out->consumed = title.at;
                return;
            }
            if (scanner->is_seeking && !found.is_anchor)
                continue;
            scanner->is_seeking = false;
        }
        if (*title.start == '#' || (*title.start == ';' && !scanner->is_fastq))
            continue;
        cursor after = place;
        record found = broken((record){0}, SC_SCAN_NO_TITLE, title.at);
        if (is_title) {
            uint8_t *room = out->reads + out->size + (scanner->is_named ? sizeof(sc_named) : 0);
            found = scanner->is_fastq ? fastq_record(&after, title, room)
                                      : fasta_record(&after, title, room);
        }
        if (found.needs_more) {
            out->consumed = title.at;
            return;
        }
        if (scanner->is_fastq && scanner->is_in_damage && !found.length)
            found.is_kept = false; /* two lines of scores, which start with '@' and '+' */
        if (found.is_kept) {
            keep(scanner, title, found.length, out);
            place = after;
        }
        if (found.fault)
            count_fault(scanner, found, out);
        scanner->is_in_damage = !found.is_kept;
        if (out->fault_count && scanner->stops_at_fault)
            break;
    }
    out->consumed = place.at;
    scanner->is_in_damage |= ending == SC_GAP;
}

void sc_scan_list(const uint8_t *spelling, const uint8_t *text, size_t size, sc_scanned *out) {
    *out = (sc_scanned){.reads = out->reads};
    for (size_t at = 0; at < size; out->consumed = at) {
        size_t length = 0;
        if (!spell(spelling, next_line(spelling, text, size, &at), out->reads + out->size, &length))
            return;
        if (length) {
            out->reads[out->size + length] = '\n';
            out->size += length + 1;
            out->read_count++;
        }
    }
}

/* A count that fits in a byte lets compilers compare a whole vector at a time. */
size_t sc_count_line_feeds(const uint8_t *text, size_t size) {
    enum { STRETCH = 128 };
    size_t count = 0, at = 0;
    for (; at + STRETCH <= size; at += STRETCH) {
        uint8_t here = 0;
        for (size_t i = 0; i < STRETCH; i++)
            here += text[at + i] == '\n';
        count += here;
    }
    for (; at < size; at++)
        count += text[at] == '\n';
    return count;
}
