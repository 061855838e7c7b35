#include "indel/halves.h"

#include <string.h>

enum {
    MARGIN = 2 * MAX_EDITS + 1, /* places around y that a moved symbol of x can reach */
    MOST_CELLS = 1 << 15,     /* in the join's filter, so that it stays in the second-level cache */
    LEAST_SHORTER_PART = 256, /* halves in a part of a shorter list: the inner loops' length */
};

void sc_choose_parts(sc_subject *subject, int deletions, int insertions) {
    const double q = 1u << subject->residue->symbol_bits, runs = subject->length * (q - 1) / q;
    double shorter = 1, longest = 1, orders = 1;
    for (int k = 1; k <= deletions + insertions; k++) {
        shorter = longest;
        longest *= k <= insertions ? runs * q / k + 1 : runs / (k - insertions) + 1;
        orders *= (4.0 * k - 2) / k;
    }
    /* Two halves leave each other room in one of their edits' orders, so the filter is on average
     * that much emptier than the list. */
    subject->cells = 1.5 * longest / orders;
    for (subject->parts = 1; subject->cells > MOST_CELLS && shorter >= 2 * LEAST_SHORTER_PART;
         shorter /= 2) {
        subject->parts *= 2;
        subject->cells /= 2;
    }
}

/* Places outside y weigh nothing: only halves that can never be paired reach them. */
static uint64_t *weights_at(const sc_subject *subject, const side *from, int place) {
    return (uint64_t *)from->weights.data +
           ((size_t)(place + MARGIN) << subject->residue->symbol_bits);
}

void sc_plan_steps(const sc_subject *subject, side *from, int deletions, int insertions) {
    const int shift = insertions - deletions;
    const unsigned b = subject->residue->symbol_bits;
    const uint64_t *after = prefix_sums(subject, from, shift);
    const uint64_t *weights = weights_at(subject, from, shift - 1);
    step *next = from->steps.data;
    if (deletions + insertions == 0)
        *next++ = (step){&from->lists[0][0], 0, 0, {NO_EDIT, 0, 0}};

    /* By how many symbols an edit deletes. One that these counts do not allow is overwritten. */
    const list *shorter[MAX_EDITS + 1] = {0};
    const uint64_t *before[MAX_EDITS + 1];
    for (int size = 0; size <= (int)from->edits; size++) {
        const int d = deletions - size, i = insertions - !size;
        const bool allowed = d >= 0 && i >= 0;
        shorter[size] = allowed ? &from->lists[d][i] : NULL;
        before[size] = allowed ? prefix_sums(subject, from, i - d) : after;
    }
    const edit *moves = from->moves.data;
    for (size_t m = 0, count = from->move_count; m < count; m++) {
        const edit made = moves[m];
        const int start = made.end - made.deleted;
        const uint64_t key = before[made.deleted][start] ^ after[made.end] ^
                             weights[(size_t)made.end << b | made.symbol];
        *next = (step){shorter[made.deleted], key, start - (made.deleted > 0), made};
        next += shorter[made.deleted] != NULL;
    }
    from->step_count = (size_t)(next - (step *)from->steps.data);
    from->deletions = deletions;
    from->insertions = insertions;
}

/* Append one part of the planned list to the `*count` halves in `out`. */
static bool append_part(const sc_subject *subject, const side *from, size_t part, buffer *out,
                        size_t *count) {
    const step *steps = from->steps.data;
    for (size_t s = 0; s < from->step_count; s++) {
        const step last = steps[s];
        const half *shorter = last.shorter->halves.data;
        const uint32_t *starts = last.shorter->starts.data;
        size_t source = part ^ part_of(last.key, subject->parts);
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

static sc_status lay_out_for_join(list *stored, size_t count) {
    if (!reserve(&stored->ends, count + 1, sizeof(int16_t)) ||
        !reserve(&stored->digests, count + BLOCK, sizeof(uint32_t)))
        return SC_NO_MEMORY;
    const half *halves = stored->halves.data;
    int16_t *ends = stored->ends.data;
    uint32_t *digests = stored->digests.data;
    for (size_t i = 0; i < count; i++) {
        ends[i] = halves[i].last.end;
        digests[i] = (uint32_t)halves[i].key;
    }
    memset(digests + count, 0, BLOCK * sizeof *digests);
    return SC_OK;
}

static sc_status store_list(const sc_subject *subject, side *from, int deletions, int insertions) {
    list *stored = &from->lists[deletions][insertions];
    if (!reserve(&stored->starts, subject->parts + 1, sizeof(uint32_t)) ||
        !reserve(&stored->halves, 1, sizeof(half)))
        return SC_NO_MEMORY;
    uint32_t *starts = stored->starts.data;
    starts[0] = 0;
    if (deletions + insertions == 0) {
        *(half *)stored->halves.data = (half){0, 0, {NO_EDIT, 0, 0}};
        for (size_t part = 0; part < subject->parts; part++)
            starts[part + 1] = 1;
        return lay_out_for_join(stored, 1);
    }
    sc_plan_steps(subject, from, deletions, insertions);
    size_t count = 0;
    for (size_t part = 0; part < subject->parts; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        if (!append_part(subject, from, part, &stored->halves, &count))
            return SC_NO_MEMORY;
        starts[part + 1] = (uint32_t)count;
    }
    return lay_out_for_join(stored, count);
}

static void read_from_end(const sc_subject *subject, side *from) {
    const int length = subject->length, n = (int)subject->residue->n;
    const size_t q = (size_t)1 << subject->residue->symbol_bits;
    uint8_t *x = from->word.data;
    for (int i = 0; i < length; i++)
        x[i] = subject->word[from->mirrored ? length - 1 - i : i];
    uint64_t *weights = weights_at(subject, from, 0);
    memset(from->weights.data, 0, (size_t)(n + 2 * MARGIN) * q * sizeof *weights);
    for (size_t i = 0, flip = from->mirrored ? q - 1 : 0; i < (size_t)n * q; i++)
        weights[i ^ flip] = subject->weights[from->mirrored ? (size_t)n * q - 1 - i : i];
}

static void sum_prefixes(const sc_subject *subject, const side *from, int shift) {
    const uint8_t *x = from->word.data;
    const uint64_t *weights = weights_at(subject, from, shift);
    const unsigned b = subject->residue->symbol_bits, length = (unsigned)subject->length;
    uint64_t *sums = prefix_sums(subject, from, shift), sum = 0;
    uint16_t *changes = prefix_changes(subject, from, shift), changed = 0;
    sums[0] = changes[0] = 0;
    for (unsigned i = 0; i < length; i++) {
        const unsigned to = i + (unsigned)shift;
        sums[i + 1] = sum ^= weights[i << b | x[i]];
        changes[i + 1] = changed += to >= length || x[to] != x[i];
    }
}

/* Each is written, and then kept if it is canonical: the branches would be unpredictable. */
static void list_moves(const sc_subject *subject, side *from) {
    const uint8_t *x = from->word.data;
    const unsigned q = 1u << subject->residue->symbol_bits;
    const int edits = (int)from->edits;
    edit *next = from->moves.data;
    for (unsigned symbol = 0; symbol < q; symbol++)
        *next++ = (edit){0, 0, (uint8_t)symbol};
    for (int end = 1; end <= subject->length; end++) {
        unsigned deleted = 0; /* a bit for each symbol in the block */
        for (int size = 1; size <= edits && size <= end; size++) {
            deleted |= 1u << x[end - size];
            *next = (edit){(int16_t)end, (uint8_t)size, 0};
            next += size == end || !(deleted >> x[end - size - 1] & 1);
        }
        for (unsigned change = 1; change < q; change++)
            *next++ = (edit){(int16_t)end, 0, (uint8_t)(x[end - 1] ^ change)};
    }
    from->move_count = (size_t)(next - (edit *)from->moves.data);
}

sc_status sc_prepare_side(const sc_subject *subject, side *from, int edits, int deletions,
                          int insertions) {
    const size_t places = (size_t)subject->length + 1, shifts = 2 * (size_t)edits + 1;
    const size_t q = (size_t)1 << subject->residue->symbol_bits,
                 moves = ((size_t)edits + q) * places;
    from->edits = (unsigned)edits;
    if (!reserve(&from->word, places, 1) ||
        !reserve(&from->weights, (subject->residue->n + 2 * MARGIN) * q, sizeof(uint64_t)) ||
        !reserve(&from->sums, shifts * places, sizeof(uint64_t)) ||
        !reserve(&from->changes, shifts * places, sizeof(uint16_t)) ||
        !reserve(&from->moves, moves, sizeof(edit)) ||
        !reserve(&from->steps, moves + 2, sizeof(step)))
        return SC_NO_MEMORY;

    read_from_end(subject, from);
    list_moves(subject, from);
    for (int shift = -edits; shift <= edits; shift++)
        sum_prefixes(subject, from, shift);
    for (int d = 0; d <= deletions; d++)
        for (int i = 0; i <= insertions && (d + i < edits || d + i == 0); i++) {
            sc_status status = store_list(subject, from, d, i);
            if (status != SC_OK)
                return status;
        }
    return SC_OK;
}

/* Takes the last edit off a half with these counts. */
static half parent_of(const side *from, half current, int *deletions, int *insertions) {
    *deletions -= current.last.deleted;
    *insertions -= !current.last.deleted;
    return ((const half *)from->lists[*deletions][*insertions].halves.data)[current.parent];
}

bool sc_changes_word(const sc_subject *subject, const side *from, half current) {
    const uint8_t *x = from->word.data;
    bool changed = false;
    for (int deletions = from->deletions, insertions = from->insertions;
         current.last.end != NO_EDIT;) {
        const edit last = current.last;
        current = parent_of(from, current, &deletions, &insertions);
        const int shift = insertions - deletions, stop = last.end - last.deleted;
        const int start = current.last.end == NO_EDIT ? 0 : current.last.end;
        const uint16_t *changes = prefix_changes(subject, from, shift);
        changed |= changes[start] != changes[stop];
        changed |= !last.deleted && x[stop + shift] != last.symbol;
    }
    return changed;
}

void sc_spell(const sc_subject *subject, const side *from, half current, uint8_t *y) {
    const int n = (int)subject->residue->n;
    int deletions = from->deletions, insertions = from->insertions;
    while (current.last.end != NO_EDIT) {
        const edit last = current.last;
        current = parent_of(from, current, &deletions, &insertions);
        const int shift = insertions - deletions, stop = last.end - last.deleted;
        const int start = current.last.end == NO_EDIT ? 0 : current.last.end;
        if (from->mirrored)
            memcpy(y + (n - stop - shift), subject->word + (subject->length - stop),
                   (size_t)(stop - start));
        else
            memcpy(y + (start + shift), subject->word + start, (size_t)(stop - start));
        if (!last.deleted)
            y[from->mirrored ? n - 1 - (stop + shift) : stop + shift] = last.symbol;
    }
}

void sc_free_side(side *from) {
    RELEASE(from->word, from->sums, from->changes, from->weights, from->moves, from->steps);
    for (int d = 0; d < MAX_EDITS; d++)
        for (list *each = from->lists[d]; each < from->lists[d] + MAX_EDITS; each++)
            RELEASE(each->halves, each->starts, each->ends, each->digests);
}
