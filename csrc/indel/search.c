/* Meeting in the middle over a script of insertions and deletions.
 *
 * Cut a script that turns x into y at its middle edit. The left half rewrites a prefix of x, the
 * right half a suffix, and the symbols between them move by the left half's shift: its insertions
 * less its deletions. A half's key is the change that it makes to the residue of x, all moved by
 * that shift. Residues are linear, so residue(y) = left key ^ right key ^ residue(x moved), and
 * the search is a hash join of two lists of keys. A right half is a left half of the mirrored word,
 * so one routine makes both lists.
 *
 * Only canonical halves are listed: those that align the two prefixes greedily from the right, and
 * insert where either edit would do. That loses no y, as greedy alignments are shortest. It means:
 *   - an inserted symbol differs from the symbol of x before it;
 *   - deletions come in blocks, each at the very start or after a kept symbol that it lacks.
 * So a half of k edits has at most 2^k spellings, however periodic x is, and few pairs of halves
 * undo each other. Those that do are told apart by spelling y out.
 *
 * A half is a shorter half and one more step, and its key is the XOR of theirs. Lists are split
 * into parts by the top bits of their keys, so part v of a list is the union, over the steps, of
 * part v ^ top(step) of a shorter list. The longest lists are thus never stored: they are made and
 * joined a part at a time, in cache. */
#include "indel/search.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_EDITS = SC_SEARCH_MAX_EPS, /* in one half */
    NO_EDIT = -1,                  /* the `end` of the empty half, which any step may follow */
    MIN_PART = 4096,               /* halves in a part of the longest list, on average */
    MIN_SHORTER_PART = 64,         /* the same for the list before it: the inner loops' length */
    FILTER_BITS = 32,              /* for each chain of the hash table */
};

typedef struct {
    void *data;
    size_t capacity;
} buffer;

typedef struct {
    int16_t end;     /* symbols of x used up once this edit is made */
    uint8_t deleted; /* the length of a deleted block, or 0 for an insertion */
    uint8_t symbol;  /* the one inserted */
} edit;

typedef struct {
    uint64_t key;
    uint32_t parent; /* the half before the last edit, as an index into its own list */
    edit last;
} half;

/* Every half with given numbers of deletions and insertions. Each part is sorted by `end`. */
typedef struct {
    buffer halves;
    buffer starts; /* uint32_t: where each part starts, and where the last one ends */
} list;

typedef struct {
    const list *shorter;
    uint64_t key;
    int limit; /* it may follow the halves of `shorter` that end here or before */
    edit made;
} step;

/* The left or the right end of the word, with the lists that grow from it. */
typedef struct {
    bool mirrored;
    unsigned edits;
    int deletions, insertions; /* of the halves that `steps` completes */
    buffer word;               /* uint8_t: x, as read from this end */
    buffer sums;               /* uint64_t: for each shift, the residues of x's moved prefixes */
    buffer steps;
    size_t step_count;
    list lists[MAX_EDITS][MAX_EDITS];
} side;

struct sc_search {
    const sc_residue *residue;
    const uint8_t *word;
    int length;
    unsigned part_shift; /* key >> part_shift is a key's part */
    size_t parts;
    side sides[2];
    buffer table, filter, heads, links; /* one part of a list, and a hash index of it */
    buffer spelled;
};

static bool reserve(buffer *memory, size_t count, size_t size) {
    size_t bytes = count * size;
    if (bytes <= memory->capacity)
        return true;
    void *grown = realloc(memory->data, bytes + bytes / 4);
    if (!grown)
        return false;
    *memory = (buffer){grown, bytes + bytes / 4};
    return true;
}

static size_t part_of(const sc_search *search, uint64_t key) {
    return (size_t)(key >> search->part_shift) & (search->parts - 1);
}

/* Places outside y weigh nothing: only halves that can never be paired reach them. */
static uint64_t weight(const sc_search *search, const side *from, int place, unsigned symbol) {
    int n = (int)search->residue->n;
    if (place < 0 || place >= n)
        return 0;
    return sc_residue_weight(search->residue, (size_t)(from->mirrored ? n - 1 - place : place),
                             symbol);
}

static uint64_t *prefix_sums(const sc_search *search, const side *from, int shift) {
    return (uint64_t *)from->sums.data + (shift + (int)from->edits) * (search->length + 1);
}

/* List the last steps of the halves with these counts, in order of `end`. */
static void plan_steps(const sc_search *search, side *from, int deletions, int insertions) {
    const uint8_t *x = from->word.data;
    const int shift = insertions - deletions;
    const uint64_t *after = prefix_sums(search, from, shift);
    step *next = from->steps.data;
    if (deletions + insertions == 0)
        *next++ = (step){&from->lists[0][0], 0, 0, {NO_EDIT, 0, 0}};
    for (int end = 0; end <= search->length; end++) {
        for (int size = 1; size <= deletions && size <= end; size++) {
            int start = end - size, kept = start;
            while (start > 0 && kept < end && x[kept] != x[start - 1])
                kept++;
            if (start > 0 && kept < end)
                continue;
            uint64_t key = prefix_sums(search, from, shift + size)[start] ^ after[end];
            *next++ = (step){&from->lists[deletions - size][insertions],
                             key,
                             start - 1,
                             {(int16_t)end, (uint8_t)size, 0}};
        }
        for (unsigned symbol = 0; insertions && symbol < 1u << search->residue->symbol_bits;
             symbol++) {
            if (end > 0 && symbol == x[end - 1])
                continue;
            uint64_t key = prefix_sums(search, from, shift - 1)[end] ^ after[end] ^
                           weight(search, from, end + shift - 1, symbol);
            *next++ = (step){&from->lists[deletions][insertions - 1],
                             key,
                             end,
                             {(int16_t)end, 0, (uint8_t)symbol}};
        }
    }
    from->step_count = (size_t)(next - (step *)from->steps.data);
    from->deletions = deletions;
    from->insertions = insertions;
}

/* Append one part of the planned list to the `*count` halves in `out`. */
static bool append_part(const sc_search *search, const side *from, size_t part, buffer *out,
                        size_t *count) {
    const step *steps = from->steps.data;
    for (size_t s = 0; s < from->step_count; s++) {
        const step last = steps[s];
        const half *shorter = last.shorter->halves.data;
        const uint32_t *starts = last.shorter->starts.data;
        size_t source = part ^ part_of(search, last.key);
        uint32_t i = starts[source], stop = starts[source + 1];
        if (!reserve(out, *count + (stop - i) + 1, sizeof(half)))
            return false;
        half *next = (half *)out->data + *count;
        for (; i < stop && shorter[i].last.end <= last.limit; i++)
            *next++ = (half){shorter[i].key ^ last.key, i, last.made};
        *count = (size_t)(next - (half *)out->data);
    }
    return true;
}

static sc_status store_list(const sc_search *search, side *from, int deletions, int insertions) {
    list *stored = &from->lists[deletions][insertions];
    if (!reserve(&stored->starts, search->parts + 1, sizeof(uint32_t)) ||
        !reserve(&stored->halves, 1, sizeof(half)))
        return SC_NO_MEMORY;
    uint32_t *starts = stored->starts.data;
    starts[0] = 0;
    if (deletions + insertions == 0) {
        *(half *)stored->halves.data = (half){0, 0, {NO_EDIT, 0, 0}};
        for (size_t part = 0; part < search->parts; part++)
            starts[part + 1] = 1;
        return SC_OK;
    }
    plan_steps(search, from, deletions, insertions);
    size_t count = 0;
    for (size_t part = 0; part < search->parts; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        if (!append_part(search, from, part, &stored->halves, &count))
            return SC_NO_MEMORY;
        starts[part + 1] = (uint32_t)count;
    }
    return SC_OK;
}

/* Store every list that a half of `edits` edits, within these totals, can grow from. */
static sc_status prepare_side(const sc_search *search, side *from, int edits, int deletions,
                              int insertions) {
    const int length = search->length;
    const size_t places = (size_t)length + 1, q = (size_t)1 << search->residue->symbol_bits;
    from->edits = (unsigned)edits;
    if (!reserve(&from->word, places, 1) ||
        !reserve(&from->sums, (2 * from->edits + 1) * places, sizeof(uint64_t)) ||
        !reserve(&from->steps, (from->edits + q) * places, sizeof(step)))
        return SC_NO_MEMORY;

    uint8_t *x = from->word.data;
    for (int i = 0; i < length; i++)
        x[i] = search->word[from->mirrored ? length - 1 - i : i];
    for (int shift = -edits; shift <= edits; shift++) {
        uint64_t *sums = prefix_sums(search, from, shift);
        sums[0] = 0;
        for (int i = 0; i < length; i++)
            sums[i + 1] = sums[i] ^ weight(search, from, i + shift, x[i]);
    }
    for (int d = 0; d <= deletions; d++)
        for (int i = 0; i <= insertions && (d + i < edits || d + i == 0); i++) {
            sc_status status = store_list(search, from, d, i);
            if (status != SC_OK)
                return status;
        }
    return SC_OK;
}

/* Writes the symbols of y that a half decides: from its end of the word to its last edit. */
static void spell(const sc_search *search, const side *from, half current, uint8_t *y) {
    const int n = (int)search->residue->n;
    int deletions = from->deletions, insertions = from->insertions;
    while (deletions + insertions > 0) {
        const edit last = current.last;
        deletions -= last.deleted;
        insertions -= !last.deleted;
        current = ((const half *)from->lists[deletions][insertions].halves.data)[current.parent];

        const int shift = insertions - deletions, stop = last.end - last.deleted;
        const int start = current.last.end == NO_EDIT ? 0 : current.last.end;
        if (from->mirrored)
            memcpy(y + (n - stop - shift), search->word + (search->length - stop),
                   (size_t)(stop - start));
        else
            memcpy(y + (start + shift), search->word + start, (size_t)(stop - start));
        if (!last.deleted)
            y[from->mirrored ? n - 1 - (stop + shift) : stop + shift] = last.symbol;
    }
}

/* Do these halves, whose keys match, make a word other than x? If so it is in search->spelled. */
static bool makes_new_word(sc_search *search, half left, half right) {
    const side *sides = search->sides;
    const int start = left.last.end, stop = search->length - (sides[1].edits ? right.last.end : 0);
    uint8_t *y = search->spelled.data;
    memcpy(y + (start + sides[0].insertions - sides[0].deletions), search->word + start,
           (size_t)(stop - start));
    spell(search, &sides[0], left, y);
    spell(search, &sides[1], right, y);
    return (size_t)search->length != search->residue->n ||
           memcmp(y, search->word, search->residue->n) != 0;
}

/* A hash index of a prefix of search->table. Most lookups end at the filter, a bit for each key. */
typedef struct {
    const half *table;
    uint64_t *filter;
    uint32_t *heads, *links; /* chains of indexes into the table, plus one; 0 ends a chain */
    size_t chain_mask, filter_mask;
    uint32_t count, indexed;
} table_index;

static bool clear_index(sc_search *search, size_t count, table_index *index) {
    const size_t chains = (size_t)2 << sc_ceil_log2(count / 2);
    if (!reserve(&search->filter, chains * FILTER_BITS / 8, 1) ||
        !reserve(&search->heads, chains, sizeof(uint32_t)) ||
        !reserve(&search->links, count + 1, sizeof(uint32_t)))
        return false;
    *index = (table_index){
        .table = search->table.data,
        .filter = memset(search->filter.data, 0, chains * FILTER_BITS / 8),
        .heads = memset(search->heads.data, 0, chains * sizeof(uint32_t)),
        .links = search->links.data,
        .chain_mask = chains - 1,
        .filter_mask = chains * FILTER_BITS - 1,
        .count = (uint32_t)count,
    };
    return true;
}

static void index_up_to(table_index *index, int end) {
    const table_index local = *index;
    uint32_t i = local.indexed;
    for (; i < local.count && local.table[i].last.end <= end; i++) {
        const uint64_t key = local.table[i].key;
        local.filter[(key & local.filter_mask) / 64] |= UINT64_C(1) << key % 64;
        local.links[i] = local.heads[key & local.chain_mask];
        local.heads[key & local.chain_mask] = i + 1;
    }
    index->indexed = i;
}

static bool pairs_with_table(sc_search *search, const table_index *index, const side *from,
                             half own) {
    for (uint32_t at = index->heads[own.key & index->chain_mask]; at; at = index->links[at - 1]) {
        const half *other = &index->table[at - 1];
        if (other->key == own.key &&
            makes_new_word(search, from->mirrored ? *other : own, from->mirrored ? own : *other))
            return true;
    }
    return false;
}

/* Looks up one part of a side's planned list, XORed with `offset`, in the other side's table.
 * Sweeping the point where they meet keeps the index to halves that do not overlap this one. */
static bool probe_part(sc_search *search, table_index *index, const side *from, size_t part,
                       uint64_t offset) {
    const uint64_t *filter = index->filter;
    const size_t filter_mask = index->filter_mask;
    for (size_t s = from->step_count; s-- > 0;) {
        const step last = ((const step *)from->steps.data)[s];
        const uint64_t step_key = last.key ^ offset;
        const half *shorter = last.shorter->halves.data;
        const uint32_t *starts = last.shorter->starts.data;
        const size_t source = part ^ part_of(search, step_key);
        const half *stop = shorter + starts[source + 1];
        index_up_to(index, search->length - last.made.end);
        for (const half *h = shorter + starts[source]; h < stop && h->last.end <= last.limit; h++) {
            const uint64_t key = h->key ^ step_key;
            if (__builtin_expect(filter[(key & filter_mask) / 64] >> key % 64 & 1, 0) &&
                pairs_with_table(search, index, from,
                                 (half){key, (uint32_t)(h - shorter), last.made}))
                return true;
        }
    }
    return false;
}

/* Join the two planned lists on left key ^ right key == offset. */
static sc_status join(sc_search *search, uint64_t offset, bool *found) {
    /* Storing costs more than looking up, and deletions have fewer choices than insertions. */
    const side *left = &search->sides[0], *right = &search->sides[1];
    const bool store_left = left->edits == right->edits && left->deletions > right->deletions;
    const side *stored = store_left ? left : right, *streamed = store_left ? right : left;
    for (size_t part = 0; part < search->parts && !*found; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        size_t count = 0;
        table_index index;
        if (!append_part(search, stored, part, &search->table, &count) ||
            !clear_index(search, count, &index))
            return SC_NO_MEMORY;
        *found = probe_part(search, &index, streamed, part, offset);
    }
    return SC_OK;
}

/* Split into as many parts as leave the inner loops long. This affects only the speed. */
static void choose_parts(sc_search *search, int edits) {
    const size_t choices = (size_t)search->length * ((1u << search->residue->symbol_bits) - 1);
    double shorter = 1, longest = 1;
    for (int k = 1; k <= edits; k++) {
        shorter = longest;
        longest *= (double)(choices + (size_t)k) / k;
    }
    search->parts = 1;
    search->part_shift = search->residue->width - 1;
    for (unsigned bits = 1; bits < search->residue->width; bits++) {
        double parts = 2.0 * (double)search->parts;
        if (longest < parts * MIN_PART || shorter < parts * MIN_SHORTER_PART)
            break;
        search->parts *= 2;
        search->part_shift = search->residue->width - bits;
    }
}

/* Look for a word other than search->word, with residue `target`, that these edits make from it.
 * It finds every word that takes no fewer edits. There must be at least one edit. */
static sc_status find(sc_search *search, uint64_t target, int deletions, int insertions,
                      bool *found) {
    side *left = &search->sides[0], *right = &search->sides[1];
    const int right_edits = (deletions + insertions) / 2;
    const int left_edits = deletions + insertions - right_edits;
    if (!reserve(&search->spelled, search->residue->n, 1))
        return SC_NO_MEMORY;
    choose_parts(search, left_edits);
    sc_status status = prepare_side(search, left, left_edits, deletions, insertions);
    if (status == SC_OK)
        status = prepare_side(search, right, right_edits, deletions, insertions);

    for (int d = 0; d <= deletions && d <= left_edits && status == SC_OK && !*found; d++) {
        const int i = left_edits - d;
        if (i > insertions)
            continue;
        plan_steps(search, left, d, i);
        plan_steps(search, right, deletions - d, insertions - i);
        status = join(search, target ^ prefix_sums(search, left, i - d)[search->length], found);
    }
    return status;
}

static void start(sc_search *search, const sc_residue *residue, const uint8_t *word,
                  size_t length) {
    search->residue = residue;
    search->word = word;
    search->length = (int)length;
}

sc_status sc_search_isolated(sc_search *search, const sc_residue *residue, const uint8_t *word,
                             unsigned eps, bool *isolated) {
    const uint64_t own = sc_residue_of(residue, word);
    sc_status status = SC_OK;
    bool found = false;
    start(search, residue, word, residue->n);
    for (int k = 1; k <= (int)eps && status == SC_OK && !found; k++)
        status = find(search, own, k, k, &found);
    *isolated = !found;
    return status;
}

sc_status sc_search_nearby(sc_search *search, const sc_residue *residue, uint64_t target,
                           const uint8_t *received, size_t length, unsigned eps, uint8_t *word,
                           bool *found) {
    const size_t n = residue->n;
    *found = length == n && sc_residue_of(residue, received) == target;
    if (*found)
        memcpy(word, received, n);
    if (*found || length > n + eps || length + eps < n)
        return SC_OK;

    const int missing = (int)n - (int)length;
    sc_status status = SC_OK;
    start(search, residue, received, length);
    for (int edits = missing ? abs(missing) : 2; edits <= (int)eps && status == SC_OK && !*found;
         edits += 2)
        status = find(search, target, (edits - missing) / 2, (edits + missing) / 2, found);
    if (*found)
        memcpy(word, search->spelled.data, n);
    return status;
}

sc_search *sc_search_new(void) {
    sc_search *search = calloc(1, sizeof *search);
    if (search)
        search->sides[1].mirrored = true;
    return search;
}

void sc_search_free(sc_search *search) {
    if (!search)
        return;
    for (side *from = search->sides; from < search->sides + 2; from++) {
        free(from->word.data);
        free(from->sums.data);
        free(from->steps.data);
        for (int d = 0; d < MAX_EDITS; d++)
            for (int i = 0; i < MAX_EDITS; i++) {
                free(from->lists[d][i].halves.data);
                free(from->lists[d][i].starts.data);
            }
    }
    free(search->table.data);
    free(search->filter.data);
    free(search->heads.data);
    free(search->links.data);
    free(search->spelled.data);
    free(search);
}
