/* A change is what is XORed into x, and its key is its residue. Let d[p] = x[p] ^ x[p - 1]. Moving
 * symbols by one place XORs a stretch of d into them, so a change is any nonzero symbol where the
 * insertion falls, and d, at some offset, from there to where the deletion falls. Only those with
 * a nonzero symbol at the deletion need listing. A key is the XOR of a key for each end.
 *
 * Every change to x goes through a filter, and those that pass are kept, with the inner changes
 * that pass as well. A second pass finds what shares a key with them. Such a pair may overlap in
 * any way, so the word that it makes is aligned with x. */
#include "indel/nested.h"

#include "indel/align.h"
#include "indel/filter.h"

enum {
    MARGIN = 2,             /* zeros on each side of d */
    MOST_IN_PART = 1 << 16, /* changes to x, so that the filter stays in the second-level cache */
    LEAST_INSERTIONS = 128, /* in a part: the length of the longest runs */
};

/* By which way the symbols move. The first three are the changes to x itself, and substitutions
 * include the change that is zero. */
enum { SUBSTITUTED, RIGHT, LEFT, INNER_RIGHT, INNER_LEFT, FAMILIES };
static const int OFFSETS[FAMILIES] = {0, 0, 1, -1, 2};

typedef struct {
    uint64_t key;
    int16_t inserted, deleted; /* places */
    uint8_t symbol, family;
} change;

typedef struct {
    uint64_t key;
    int place;
    uint32_t insertions; /* how many go with it, from the first on */
} deletion;

typedef struct {
    buffer insertions; /* change: by part, and within a part in order of place */
    buffer digests;    /* uint32_t: of the same */
    buffer starts;     /* uint32_t: where each part starts */
    buffer parts;      /* uint32_t: the part of each insertion, in order of place */
    buffer deletions;
    size_t deletion_count;
} family;

typedef struct {
    buffer changes;
    size_t count;
} candidates;

struct sc_nested {
    const uint8_t *word;
    int n;
    unsigned symbol_bits;
    size_t parts;
    filter keys;
    buffer weights;     /* uint64_t: the residue's, each through sc_spread */
    buffer differences; /* uint8_t: d */
    buffer
        breaks[2]; /* uint16_t: in each prefix of d, the symbols unlike the next; or next but one */
    family families[FAMILIES];
    candidates passed[2];
    buffer cells, unsorted, live, index, spelled;
};

static const uint8_t *differences(const sc_nested *search) {
    return (const uint8_t *)search->differences.data + MARGIN;
}

/* Returns how many symbols of d are not zero, or SIZE_MAX if memory runs out. */
static size_t read_word(sc_nested *search, const sc_residue *residue) {
    const size_t n = residue->n, size = n + 2 * MARGIN, count = n << residue->symbol_bits;
    if (!reserve(&search->weights, count, sizeof(uint64_t)) ||
        !reserve(&search->differences, size, 1) || !reserve(&search->spelled, n, sizeof(int16_t)) ||
        !reserve(&search->breaks[0], size, sizeof(uint16_t)) ||
        !reserve(&search->breaks[1], size, sizeof(uint16_t)))
        return SIZE_MAX;
    uint64_t *restrict weights = search->weights.data;
    for (size_t i = 0; i < count; i++)
        weights[i] = sc_spread(residue->weights[i]);
    uint8_t *restrict d = memset(search->differences.data, 0, size);
    size_t nonzero = 0;
    for (size_t p = 1; p < n; p++) {
        d[MARGIN + p] = search->word[p] ^ search->word[p - 1];
        nonzero += d[MARGIN + p] != 0;
    }
    for (size_t gap = 1; gap <= 2; gap++) {
        uint16_t *breaks = search->breaks[gap - 1].data, total = breaks[0] = 0;
        for (size_t i = 0; i + gap < size; i++)
            breaks[i + 1] = total += d[i] != d[i + gap];
    }
    return nonzero;
}

static bool sort_into_parts(sc_nested *search, family *into, size_t count) {
    const size_t parts = search->parts;
    if (!reserve(&into->insertions, count, sizeof(change)) ||
        !reserve(&into->digests, count + BLOCK, sizeof(uint32_t)) ||
        !reserve(&into->starts, parts + 2, sizeof(uint32_t)) ||
        !reserve(&into->parts, count, sizeof(uint32_t)))
        return false;
    const change *unsorted = search->unsorted.data;
    change *sorted = into->insertions.data;
    uint32_t *starts = memset(into->starts.data, 0, (parts + 2) * sizeof *starts);
    uint32_t *part = into->parts.data, *digests = into->digests.data;
    if (parts == 1) {
        memcpy(sorted, unsorted, count * sizeof *sorted);
        starts[1] = (uint32_t)count;
    } else {
        for (size_t i = 0; i < count; i++)
            starts[2 + (part[i] = (uint32_t)part_of(unsorted[i].key, parts))]++;
        for (size_t i = 0; i < parts; i++)
            starts[i + 2] += starts[i + 1];
        for (size_t i = 0; i < count; i++)
            sorted[starts[1 + part[i]]++] = unsorted[i];
    }
    for (size_t i = 0; i < count; i++)
        digests[i] = (uint32_t)sorted[i].key;
    memset(digests + count, 0, BLOCK * sizeof *digests);
    return true;
}

/* Places are taken from the side where a change's insertion falls. Within a stretch where d is
 * constant, every inner change is a repeat, and so is every LEFT one of a binary word. A deletion
 * leaves out the insertions of its stretch, which in a word of period two are most of them. */
static bool list_family(sc_nested *search, uint8_t kind) {
    const int n = search->n, way = OFFSETS[kind] > 0 ? -1 : 1;
    const unsigned b = search->symbol_bits;
    family *into = &search->families[kind];
    if (!reserve(&search->unsorted, (size_t)n << b, sizeof(change)) ||
        !reserve(&into->deletions, (size_t)n + 1, sizeof(deletion)))
        return false;
    const uint8_t *d = differences(search) + OFFSETS[kind];
    change *insertions = search->unsorted.data;
    deletion *deletions = into->deletions.data;
    const bool may_repeat = kind > LEFT || (kind == LEFT && b == 1);
    uint32_t inserted = 0, deleted = 0, before_stretch = 0;
    uint64_t sum = 0;
    for (int i = 0, p = way > 0 ? 0 : n - 1; i < n; i++, p += way) {
        const uint64_t *weights = (const uint64_t *)search->weights.data + ((size_t)p << b);
        const uint8_t moved = kind == SUBSTITUTED ? 0 : d[p];
        sum ^= weights[moved];
        before_stretch = may_repeat && moved == d[p + way] ? before_stretch : inserted;
        deletions[deleted] = (deletion){sum, p, before_stretch};
        deleted += moved != 0;
        for (uint8_t symbol = 1; symbol >> b == 0; symbol++)
            insertions[inserted++] = (change){sum ^ weights[symbol], (int16_t)p, 0, symbol, kind};
    }
    if (kind == SUBSTITUTED) {
        insertions[inserted++] = (change){0};
        deletions[deleted++] = (deletion){0, 0, inserted};
    }
    into->deletion_count = deleted;
    return sort_into_parts(search, into, inserted);
}

static uint8_t symbol_at(const sc_nested *search, change made, int p) {
    return p == made.inserted ? made.symbol : differences(search)[p + OFFSETS[made.family]];
}

static int first_place(change made) {
    return made.inserted < made.deleted ? made.inserted : made.deleted;
}

static int last_place(change made) {
    return made.inserted < made.deleted ? made.deleted : made.inserted;
}

/* Whether the family RIGHT or LEFT has this very change too, as happens where x is periodic. */
SC_INLINE bool is_also_in(const sc_nested *search, change made, int kind) {
    const int first = first_place(made), last = last_place(made);
    const int own = OFFSETS[made.family], other = OFFSETS[kind], end = kind == LEFT ? first : last;
    const uint16_t *breaks = search->breaks[abs(own - other) - 1].data;
    breaks += MARGIN + (own < other ? own : other);
    return (breaks[first + 1] == breaks[last]) &
           (symbol_at(search, made, end) == differences(search)[end + other]);
}

/* A repeat is dropped: the pairs that it is in are found through the first of its kind. So no two
 * changes that are compared are equal. */
SC_INLINE bool is_repeat(const sc_nested *search, change made) {
    return (made.family > RIGHT && is_also_in(search, made, RIGHT)) |
           (made.family > LEFT && is_also_in(search, made, LEFT));
}

/* Puts one part of a family through the filter, and keeps what passes. */
SC_INLINE bool meet_family(sc_nested *search, int kind, size_t part, filter_use use,
                           candidates *kept) {
    const family *from = &search->families[kind];
    const uint32_t *starts = from->starts.data, *parts = from->parts.data;
    uint32_t *live = memset(search->live.data, 0, search->parts * sizeof *live), seen = 0;
    for (size_t k = 0; k < from->deletion_count; k++) {
        const deletion cut = ((const deletion *)from->deletions.data)[k];
        if (search->parts == 1)
            live[0] = cut.insertions;
        else
            for (; seen < cut.insertions; seen++)
                live[parts[seen]]++;
        const size_t source = part ^ part_of(cut.key, search->parts);
        for (size_t at = starts[source], stop = at + live[source]; at < stop; at += CHUNK) {
            uint16_t passed[CHUNK];
            const size_t count = meet_run(search->keys, use, (uint32_t *)from->digests.data + at,
                                          sc_min(stop - at, CHUNK), (uint32_t)cut.key, passed);
            if (!reserve(&kept->changes, kept->count + count, sizeof(change)))
                return false;
            for (size_t i = 0; i < count; i++) {
                change made = ((const change *)from->insertions.data)[at + passed[i]];
                made.key ^= cut.key;
                made.deleted = kind == SUBSTITUTED ? made.inserted : (int16_t)cut.place;
                ((change *)kept->changes.data)[kept->count] = made;
                kept->count += !is_repeat(search, made);
            }
        }
    }
    return true;
}

SC_BIT_TWIDDLING
static bool filter_part(sc_nested *search, size_t part) {
    candidates *passed = search->passed;
    bool ok = true;
    passed[0].count = passed[1].count = 0;
    clear_filter(search->keys);
    for (int kind = SUBSTITUTED; kind <= LEFT && ok; kind++)
        ok = meet_family(search, kind, part, TEST | ADD, &passed[0]);
    for (int kind = INNER_RIGHT; kind <= INNER_LEFT && ok; kind++)
        ok = meet_family(search, kind, part, TEST, &passed[0]);
    if (!passed[0].count)
        return ok;

    const filter whole = search->keys;
    search->keys = shrink_filter(whole, passed[0].count);
    for (size_t i = 0; i < passed[0].count; i++)
        add_key(search->keys, ((const change *)passed[0].changes.data)[i].key);
    for (int kind = SUBSTITUTED; kind <= LEFT && ok; kind++)
        ok = meet_family(search, kind, part, TEST, &passed[1]);
    search->keys = whole;
    return ok;
}

/* Do two changes with one key make a word other than x that is confusable with it? */
static bool confuses(const sc_nested *search, change one, change other) {
    if (one.family == other.family && one.inserted == other.inserted &&
        one.deleted == other.deleted && one.symbol == other.symbol)
        return false;
    int16_t *y = search->spelled.data;
    for (int p = 0; p < search->n; p++)
        y[p] = search->word[p];
    for (int p = first_place(one); p <= last_place(one); p++)
        y[p] ^= symbol_at(search, one, p);
    for (int p = first_place(other); p <= last_place(other); p++)
        y[p] ^= symbol_at(search, other, p);
    return sc_align_within(search->word, (size_t)search->n, y, (size_t)search->n, 4);
}

static sc_status compare_keys(sc_nested *search, bool *found) {
    const change *kept = search->passed[0].changes.data, *others = search->passed[1].changes.data;
    key_index index;
    if (!index_keys(&search->index, kept, search->passed[0].count, sizeof *kept, &index))
        return SC_NO_MEMORY;
    for (size_t i = 0; i < search->passed[1].count && !*found; i++)
        for (uint32_t at = first_like(index, others[i].key); at && !*found;
             at = index.links[at - 1])
            *found = kept[at - 1].key == others[i].key && confuses(search, kept[at - 1], others[i]);
    return SC_OK;
}

sc_status sc_nested_isolated(sc_nested *search, const sc_residue *residue, const uint8_t *word,
                             bool *isolated) {
    search->word = word;
    search->n = (int)residue->n;
    search->symbol_bits = residue->symbol_bits;
    const size_t deletions = read_word(search, residue);
    if (deletions == SIZE_MAX)
        return SC_NO_MEMORY;
    size_t insertions = residue->n * ((1u << residue->symbol_bits) - 1);
    for (search->parts = 1;
         insertions * deletions > MOST_IN_PART && insertions / 2 >= LEAST_INSERTIONS;
         insertions /= 2)
        search->parts *= 2;
    search->keys = filter_for(&search->cells, 0.7 * (double)(insertions * (deletions + 1)));
    bool ok = search->keys.cells && reserve(&search->live, search->parts, sizeof(uint32_t));
    for (uint8_t kind = 0; kind < FAMILIES && ok; kind++)
        ok = list_family(search, kind);

    sc_status status = ok ? SC_OK : SC_NO_MEMORY;
    bool found = false;
    for (size_t part = 0; part < search->parts && status == SC_OK && !found; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        status = filter_part(search, part) ? compare_keys(search, &found) : SC_NO_MEMORY;
    }
    *isolated = !found;
    return status;
}

sc_nested *sc_nested_new(void) {
    return calloc(1, sizeof(sc_nested));
}

void sc_nested_free(sc_nested *search) {
    if (!search)
        return;
    for (family *each = search->families; each < search->families + FAMILIES; each++)
        RELEASE(each->insertions, each->digests, each->starts, each->parts, each->deletions);
    RELEASE(search->weights, search->differences, search->breaks[0], search->breaks[1],
            search->passed[0].changes, search->passed[1].changes, search->cells, search->unsorted,
            search->live, search->spelled, search->index);
    free(search);
}
