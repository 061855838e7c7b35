/* Meeting in the middle over a script of insertions and deletions.
 *
 * Cut a script that turns x into y at its middle edit. The left half rewrites a prefix of x, the
 * right half a suffix, and the symbols between them move by the left half's shift: its insertions
 * less its deletions. A half's key is the change that it makes to the residue of x, all moved by
 * that shift. Residues are linear, so residue(y) = left key ^ right key ^ residue(x moved), and
 * the search is a hash join of two lists of keys. A right half is a left half of the mirrored word,
 * so halves.c makes both lists. */
#include "indel/search.h"

#include <string.h>

#include "indel/halves.h"

enum { FILTER_BITS = 32 }; /* for each chain of the hash table */

struct sc_search {
    sc_subject subject;
    side sides[2];
    buffer table, filter, heads, links; /* one part of a list, and a hash index of it */
    buffer spelled;
};

/* Do these halves, whose keys match, make a word other than x? If so it is in search->spelled. */
static bool makes_new_word(sc_search *search, half left, half right) {
    const side *sides = search->sides;
    const int start = left.last.end,
              stop = search->subject.length - (sides[1].edits ? right.last.end : 0);
    uint8_t *y = search->spelled.data;
    memcpy(y + (start + sides[0].insertions - sides[0].deletions), search->subject.word + start,
           (size_t)(stop - start));
    sc_spell(&search->subject, &sides[0], left, y);
    sc_spell(&search->subject, &sides[1], right, y);
    return (size_t)search->subject.length != search->subject.residue->n ||
           memcmp(y, search->subject.word, search->subject.residue->n) != 0;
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
        const size_t source = part ^ part_of(&search->subject, step_key);
        const half *stop = shorter + starts[source + 1];
        index_up_to(index, search->subject.length - last.made.end);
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
    for (size_t part = 0; part < search->subject.parts && !*found; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        size_t count = 0;
        table_index index;
        if (!sc_append_part(&search->subject, stored, part, &search->table, &count) ||
            !clear_index(search, count, &index))
            return SC_NO_MEMORY;
        *found = probe_part(search, &index, streamed, part, offset);
    }
    return SC_OK;
}

/* Look for a word other than the subject, with residue `target`, that these edits make from it.
 * It finds every word that takes no fewer edits. There must be at least one edit. */
static sc_status find(sc_search *search, uint64_t target, int deletions, int insertions,
                      bool *found) {
    side *left = &search->sides[0], *right = &search->sides[1];
    const int right_edits = (deletions + insertions) / 2;
    const int left_edits = deletions + insertions - right_edits;
    if (!reserve(&search->spelled, search->subject.residue->n, 1))
        return SC_NO_MEMORY;
    sc_choose_parts(&search->subject, left_edits);
    sc_status status = sc_prepare_side(&search->subject, left, left_edits, deletions, insertions);
    if (status == SC_OK)
        status = sc_prepare_side(&search->subject, right, right_edits, deletions, insertions);

    for (int d = 0; d <= deletions && d <= left_edits && status == SC_OK && !*found; d++) {
        const int i = left_edits - d;
        if (i > insertions)
            continue;
        sc_plan_steps(&search->subject, left, d, i);
        sc_plan_steps(&search->subject, right, deletions - d, insertions - i);
        status = join(search,
                      target ^ prefix_sums(&search->subject, left, i - d)[search->subject.length],
                      found);
    }
    return status;
}

sc_status sc_search_isolated(sc_search *search, const sc_residue *residue, const uint8_t *word,
                             unsigned eps, bool *isolated) {
    const uint64_t own = sc_residue_of(residue, word);
    sc_status status = SC_OK;
    bool found = false;
    search->subject = (sc_subject){.residue = residue, .word = word, .length = (int)residue->n};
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
    search->subject = (sc_subject){.residue = residue, .word = received, .length = (int)length};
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
    sc_free_side(&search->sides[0]);
    sc_free_side(&search->sides[1]);
    free(search->table.data);
    free(search->filter.data);
    free(search->heads.data);
    free(search->links.data);
    free(search->spelled.data);
    free(search);
}
