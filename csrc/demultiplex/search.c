#include "search.h"

#include "pool/bases.h"

enum { LANES = 2 * SC_PATTERNS, CHUNK = 16, LONGEST_LITERAL = 15 };

typedef uint32_t lanes __attribute__((vector_size(4 * LANES)));

static const uint8_t COMPLEMENT[5] = {3, 2, 1, 0, SC_BASE_UNKNOWN};

bool sc_patterns_add(sc_patterns *patterns, const uint8_t *letters, size_t n, unsigned allowed) {
    static const char BY_BASES[16] = "NACMGRSVTWYHKDBN";
    if (patterns->count == SC_PATTERNS)
        return false;
    sc_pattern *pattern = &patterns->patterns[patterns->count++];
    *pattern = (sc_pattern){.length = (uint8_t)sc_min(n, SC_PATTERN_MAX_LENGTH)};
    for (size_t i = 0; i < pattern->length; i++) {
        const char *letter = memchr(BY_BASES + 1, letters[n - pattern->length + i], 15);
        pattern->bases[i] = letter ? (uint8_t)(letter - BY_BASES) : 15;
        pattern->known += pattern->bases[i] != 15;
    }
    pattern->allowed = (uint8_t)sc_min(allowed, pattern->known / 2u);
    return true;
}

/* A pattern lies at the top of its lane. The rows below it match anything, and so stay zero. */
static uint32_t rows_matching(const sc_pattern *pattern, uint8_t base) {
    uint32_t rows = UINT32_MAX;
    for (unsigned i = 0; i < pattern->length && base != SC_BASE_UNKNOWN; i++)
        if (!(pattern->bases[i] >> base & 1))
            rows ^= (uint32_t)1 << (32 - pattern->length + i);
    return rows;
}

static size_t literal_hash(uint64_t window) {
    return window * 0x9E3779B97F4A7C15u >> 52;
}

/* Returns false unless the patterns can be found as literals. */
static bool set_literals(sc_searcher *searcher) {
    const sc_patterns *patterns = searcher->patterns;
    for (unsigned lane = 0; lane < LANES; lane++) {
        const sc_pattern *pattern = &patterns->patterns[lane % SC_PATTERNS];
        uint64_t window = 0;
        if (lane % SC_PATTERNS >= patterns->count) {
            searcher->literals[lane] = UINT64_MAX;
            continue;
        }
        if (pattern->allowed || pattern->length > LONGEST_LITERAL ||
            pattern->length != patterns->patterns[0].length)
            return false;
        for (unsigned i = 0; i < pattern->length; i++) {
            unsigned bases = pattern->bases[lane < SC_PATTERNS ? i : pattern->length - 1 - i];
            if (bases & (bases - 1))
                return false;
            window = window << 4 | ((unsigned)__builtin_ctz(bases) ^ (lane < SC_PATTERNS ? 0 : 3));
        }
        searcher->literals[lane] = window;
        searcher->literal_ends[literal_hash(window)] = true;
    }
    return true;
}

void sc_searcher_init(sc_searcher *searcher, const sc_patterns *patterns) {
    *searcher = (sc_searcher){.patterns = patterns, .is_empty = true};
    for (unsigned lane = 0; lane < LANES; lane++) {
        const sc_pattern *pattern = &patterns->patterns[lane % SC_PATTERNS];
        for (uint8_t pair = 0; pair < 5 * 5; pair++)
            searcher->equal[pair][lane] =
                rows_matching(pattern, lane < SC_PATTERNS ? pair / 5 : COMPLEMENT[pair % 5]);
        if (pattern->known > 0) {
            searcher->is_empty = false;
            searcher->rows[lane] = UINT32_MAX << (32 - pattern->length);
            searcher->excess[lane] = pattern->length - pattern->allowed - 1u;
        }
    }
    searcher->is_literal = set_literals(searcher);
}

/* The best so far of some matches that end side by side. */
typedef struct {
    size_t last_end, end; /* counted in the lane's direction; zero if there is none */
    unsigned edits, mismatches;
} streak;

typedef struct {
    sc_searcher *searcher;
    const uint8_t *bases;
    size_t n;
    streak streaks[LANES];
} search;

static void close_streak(search *self, unsigned lane) {
    const streak *best = &self->streaks[lane];
    bool flipped = lane >= SC_PATTERNS;
    sc_match match = {flipped ? self->n - best->end : best->end, (uint8_t)(lane % SC_PATTERNS),
                      (uint8_t)best->edits, flipped};
    sc_list_add(&self->searcher->matches, &match, sizeof match);
}

static void note_match(search *self, unsigned lane, size_t end, uint32_t excess) {
    const sc_pattern *pattern = &self->searcher->patterns->patterns[lane % SC_PATTERNS];
    unsigned edits = excess + pattern->allowed + 1, mismatches = 0, unknown = 0;
    streak *best = &self->streaks[lane];
    bool continues = best->end > 0 && end <= best->last_end + 2;
    if (continues && edits > best->edits) {
        best->last_end = end;
        return;
    }
    for (size_t back = 1; back <= sc_min(pattern->length, end); back++) {
        uint8_t base = lane < SC_PATTERNS ? self->bases[end - back]
                                          : COMPLEMENT[self->bases[self->n - 1 - (end - back)]];
        unknown += base == SC_BASE_UNKNOWN;
        mismatches +=
            base != SC_BASE_UNKNOWN && !(pattern->bases[pattern->length - back] >> base & 1);
    }
    if (2 * (unknown + edits) > pattern->length)
        return;
    if (best->end > 0 && !continues)
        close_streak(self, lane);
    if (!continues || edits < best->edits || mismatches < best->mismatches)
        *best = (streak){end, end, edits, mismatches};
    best->last_end = end;
}

SC_BIT_TWIDDLING static void scan(search *self) {
    const sc_searcher *searcher = self->searcher;
    const uint8_t *bases = self->bases;
    size_t n = self->n;
    /* One column of the edit-distance table, as the rows where it goes up and where it goes down.
     * `excess` is its last entry less the edits allowed, less one: negative at a match. */
    lanes up, down = {0}, excess, history[CHUNK];
    memcpy(&up, searcher->rows, sizeof up);
    memcpy(&excess, searcher->excess, sizeof excess);
    for (size_t start = 0; start < n; start += CHUNK) {
        size_t count = sc_min(CHUNK, n - start);
        lanes any = {0};
        for (size_t i = 0; i < count; i++) {
            lanes equal;
            memcpy(&equal, searcher->equal[5 * bases[start + i] + bases[n - 1 - start - i]],
                   sizeof equal);
            lanes diagonal = (((equal & up) + up) ^ up) | equal | down;
            lanes rises = down | ~(diagonal | up), falls = up & diagonal;
            excess += (rises >> 31) - (falls >> 31);
            up = falls << 1 | ~(diagonal | rises << 1);
            down = rises << 1 & diagonal;
            history[i] = excess;
            any |= excess;
        }
        uint64_t pairs[LANES / 2];
        memcpy(pairs, &any, sizeof pairs);
        if (!((pairs[0] | pairs[1] | pairs[2] | pairs[3]) & 0x8000000080000000u))
            continue;
        for (unsigned lane = 0; lane < LANES; lane++)
            for (size_t i = 0; any[lane] >> 31 && i < count; i++)
                if (history[i][lane] >> 31)
                    note_match(self, lane, start + i + 1, history[i][lane]);
    }
}

static void scan_literals(sc_searcher *searcher, const uint8_t *bases, size_t n) {
    size_t length = searcher->patterns->patterns[0].length;
    uint64_t window = UINT64_MAX, mask = ((uint64_t)1 << 4 * length) - 1;
    for (size_t end = 1; end <= n; end++) {
        window = window << 4 | bases[end - 1];
        if (!searcher->literal_ends[literal_hash(window & mask)])
            continue;
        for (unsigned lane = 0; lane < LANES; lane++) {
            bool flipped = lane >= SC_PATTERNS;
            sc_match match = {end - flipped * length, (uint8_t)(lane % SC_PATTERNS), 0, flipped};
            if ((window & mask) == searcher->literals[lane])
                sc_list_add(&searcher->matches, &match, sizeof match);
        }
    }
}

static int by_place(const void *one, const void *other) {
    const sc_match *a = one, *b = other;
    if (a->at != b->at)
        return a->at < b->at ? -1 : 1;
    return 2 * (a->pattern - b->pattern) + a->flipped - b->flipped;
}

size_t sc_search(sc_searcher *searcher, const uint8_t *bases, size_t n) {
    searcher->matches.size = 0;
    if (searcher->is_empty)
        return 0;
    search self = {.searcher = searcher, .bases = bases, .n = n};
    if (searcher->is_literal)
        scan_literals(searcher, bases, n);
    else
        scan(&self);
    for (unsigned lane = 0; lane < LANES; lane++)
        if (self.streaks[lane].end > 0)
            close_streak(&self, lane);
    size_t count = searcher->matches.size / sizeof(sc_match);
    if (count > 1)
        qsort(searcher->matches.items, count, sizeof(sc_match), by_place);
    return count;
}
