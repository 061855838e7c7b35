/* Meeting in the middle over a script of insertions and deletions.
 *
 * Cut a script that turns x into y at its middle edit. The left half rewrites a prefix of x, the
 * right half a suffix, and the symbols between them move by the left half's shift: its insertions
 * less its deletions. A half's key is the change that it makes to the residue of x, all moved by
 * that shift. Residues are linear, so residue(y) = left key ^ right key ^ residue(x moved), and
 * the search is a join of two lists of keys. A right half is a left half of the mirrored word,
 * so halves.c makes both lists. */
#include "indel/search.h"

#include <string.h>

#include "indel/join.h"
#include "indel/nested.h"

struct sc_search {
    sc_subject subject;
    side sides[2];
    sc_joiner joiner;
    sc_nested *nested;
    buffer weights, spelled;
};

/* Do these halves, whose keys match, make a word other than x? If so it is in search->spelled. */
static bool makes_new_word(void *context, half left, half right) {
    sc_search *search = context;
    const side *sides = search->sides;
    const int start = left.last.end,
              stop = search->subject.length - (right.last.end == NO_EDIT ? 0 : right.last.end);
    const sc_subject *subject = &search->subject;
    const int shift = sides[0].insertions - sides[0].deletions;
    const uint16_t *changes = prefix_changes(subject, &sides[0], shift);
    if ((size_t)subject->length == subject->residue->n && changes[start] == changes[stop] &&
        !sc_changes_word(subject, &sides[0], left) && !sc_changes_word(subject, &sides[1], right))
        return false;
    uint8_t *y = search->spelled.data;
    memcpy(y + (start + shift), subject->word + start, (size_t)(stop - start));
    sc_spell(subject, &sides[0], left, y);
    sc_spell(subject, &sides[1], right, y);
    return true;
}

static sc_status set_subject(sc_search *search, const sc_residue *residue, const uint8_t *word,
                             size_t length) {
    const size_t count = residue->n << residue->symbol_bits;
    if (!reserve(&search->spelled, residue->n, 1) ||
        !reserve(&search->weights, count, sizeof(uint64_t)))
        return SC_NO_MEMORY;
    uint64_t *weights = search->weights.data;
    for (size_t i = 0; i < count; i++)
        weights[i] = sc_spread(residue->weights[i]);
    search->subject =
        (sc_subject){.residue = residue, .weights = weights, .word = word, .length = (int)length};
    return SC_OK;
}

/* Look for a word other than the subject, with residue `target`, that these edits make from it.
 * It finds every word that takes no fewer edits. There must be at least one edit. */
static sc_status find(sc_search *search, uint64_t target, int deletions, int insertions,
                      bool *found) {
    side *left = &search->sides[0], *right = &search->sides[1];
    const int right_edits = (deletions + insertions) / 2;
    const int left_edits = deletions + insertions - right_edits;
    /* The filter holds the right halves; or of two as long, those with fewer insertions. */
    const int most = left_edits > right_edits ? insertions : insertions / 2;
    const int held = most < right_edits ? most : right_edits;
    sc_choose_parts(&search->subject, right_edits - held, held);
    sc_status status = sc_prepare_side(&search->subject, left, left_edits, deletions, insertions);
    if (status == SC_OK)
        status = sc_prepare_side(&search->subject, right, right_edits, deletions, insertions);

    for (int d = 0; d <= deletions && d <= left_edits && status == SC_OK && !*found; d++) {
        const int i = left_edits - d;
        if (i > insertions)
            continue;
        sc_plan_steps(&search->subject, left, d, i);
        sc_plan_steps(&search->subject, right, deletions - d, insertions - i);
        const uint64_t moved = prefix_sums(&search->subject, left, i - d)[search->subject.length];
        status = sc_join(&search->joiner, &search->subject, search->sides,
                         sc_spread(target) ^ moved, makes_new_word, search, found);
    }
    return status;
}

sc_status sc_search_isolated(sc_search *search, const sc_residue *residue, const uint8_t *word,
                             unsigned eps, bool *isolated) {
    if (eps == 2)
        return sc_nested_isolated(search->nested, residue, word, isolated);
    const uint64_t own = sc_residue_of(residue, word);
    sc_status status = set_subject(search, residue, word, residue->n);
    bool found = false;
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
    sc_status status = set_subject(search, residue, received, length);
    for (int edits = missing ? abs(missing) : 2; edits <= (int)eps && status == SC_OK && !*found;
         edits += 2)
        status = find(search, target, (edits - missing) / 2, (edits + missing) / 2, found);
    if (*found)
        memcpy(word, search->spelled.data, n);
    return status;
}

sc_search *sc_search_new(void) {
    sc_search *search = calloc(1, sizeof *search);
    if (!search || !(search->nested = sc_nested_new())) {
        free(search);
        return NULL;
    }
    search->sides[1].mirrored = true;
    return search;
}

void sc_search_free(sc_search *search) {
    if (!search)
        return;
    sc_free_side(&search->sides[0]);
    sc_free_side(&search->sides[1]);
    sc_free_joiner(&search->joiner);
    sc_nested_free(search->nested);
    RELEASE(search->weights, search->spelled);
    free(search);
}
