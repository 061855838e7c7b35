#include "indel/halves.h"

#include <string.h>

enum {
    MIN_PART = 4096,       /* halves in a part of the longest list, on average */
    MIN_SHORTER_PART = 64, /* the same for the list before it: the inner loops' length */
};

void sc_choose_parts(sc_subject *subject, int edits) {
    const size_t choices = (size_t)subject->length * ((1u << subject->residue->symbol_bits) - 1);
    double shorter = 1, longest = 1;
    for (int k = 1; k <= edits; k++) {
        shorter = longest;
        longest *= (double)(choices + (size_t)k) / k;
    }
    subject->parts = 1;
    subject->part_shift = subject->residue->width - 1;
    for (unsigned bits = 1; bits < subject->residue->width; bits++) {
        double parts = 2.0 * (double)subject->parts;
        if (longest < parts * MIN_PART || shorter < parts * MIN_SHORTER_PART)
            break;
        subject->parts *= 2;
        subject->part_shift = subject->residue->width - bits;
    }
}

/* Places outside y weigh nothing: only halves that can never be paired reach them. */
static uint64_t weight(const sc_subject *subject, const side *from, int place, unsigned symbol) {
    int n = (int)subject->residue->n;
    if (place < 0 || place >= n)
        return 0;
    return sc_residue_weight(subject->residue, (size_t)(from->mirrored ? n - 1 - place : place),
                             symbol);
}

void sc_plan_steps(const sc_subject *subject, side *from, int deletions, int insertions) {
    const uint8_t *x = from->word.data;
    const int shift = insertions - deletions;
    const uint64_t *after = prefix_sums(subject, from, shift);
    step *next = from->steps.data;
    if (deletions + insertions == 0)
        *next++ = (step){&from->lists[0][0], 0, 0, {NO_EDIT, 0, 0}};
    for (int end = 0; end <= subject->length; end++) {
        for (int size = 1; size <= deletions && size <= end; size++) {
            int start = end - size, kept = start;
            while (start > 0 && kept < end && x[kept] != x[start - 1])
                kept++;
            if (start > 0 && kept < end)
                continue;
            uint64_t key = prefix_sums(subject, from, shift + size)[start] ^ after[end];
            *next++ = (step){&from->lists[deletions - size][insertions],
                             key,
                             start - 1,
                             {(int16_t)end, (uint8_t)size, 0}};
        }
        for (unsigned symbol = 0; insertions && symbol < 1u << subject->residue->symbol_bits;
             symbol++) {
            if (end > 0 && symbol == x[end - 1])
                continue;
            uint64_t key = prefix_sums(subject, from, shift - 1)[end] ^ after[end] ^
                           weight(subject, from, end + shift - 1, symbol);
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

bool sc_append_part(const sc_subject *subject, const side *from, size_t part, buffer *out,
                    size_t *count) {
    const step *steps = from->steps.data;
    for (size_t s = 0; s < from->step_count; s++) {
        const step last = steps[s];
        const half *shorter = last.shorter->halves.data;
        const uint32_t *starts = last.shorter->starts.data;
        size_t source = part ^ part_of(subject, last.key);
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
        return SC_OK;
    }
    sc_plan_steps(subject, from, deletions, insertions);
    size_t count = 0;
    for (size_t part = 0; part < subject->parts; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        if (!sc_append_part(subject, from, part, &stored->halves, &count))
            return SC_NO_MEMORY;
        starts[part + 1] = (uint32_t)count;
    }
    return SC_OK;
}

sc_status sc_prepare_side(const sc_subject *subject, side *from, int edits, int deletions,
                          int insertions) {
    const int length = subject->length;
    const size_t places = (size_t)length + 1, q = (size_t)1 << subject->residue->symbol_bits;
    from->edits = (unsigned)edits;
    if (!reserve(&from->word, places, 1) ||
        !reserve(&from->sums, (2 * from->edits + 1) * places, sizeof(uint64_t)) ||
        !reserve(&from->steps, (from->edits + q) * places, sizeof(step)))
        return SC_NO_MEMORY;

    uint8_t *x = from->word.data;
    for (int i = 0; i < length; i++)
        x[i] = subject->word[from->mirrored ? length - 1 - i : i];
    for (int shift = -edits; shift <= edits; shift++) {
        uint64_t *sums = prefix_sums(subject, from, shift);
        sums[0] = 0;
        for (int i = 0; i < length; i++)
            sums[i + 1] = sums[i] ^ weight(subject, from, i + shift, x[i]);
    }
    for (int d = 0; d <= deletions; d++)
        for (int i = 0; i <= insertions && (d + i < edits || d + i == 0); i++) {
            sc_status status = store_list(subject, from, d, i);
            if (status != SC_OK)
                return status;
        }
    return SC_OK;
}

void sc_spell(const sc_subject *subject, const side *from, half current, uint8_t *y) {
    const int n = (int)subject->residue->n;
    int deletions = from->deletions, insertions = from->insertions;
    while (deletions + insertions > 0) {
        const edit last = current.last;
        deletions -= last.deleted;
        insertions -= !last.deleted;
        current = ((const half *)from->lists[deletions][insertions].halves.data)[current.parent];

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
    free(from->word.data);
    free(from->sums.data);
    free(from->steps.data);
    for (int d = 0; d < MAX_EDITS; d++)
        for (int i = 0; i < MAX_EDITS; i++) {
            free(from->lists[d][i].halves.data);
            free(from->lists[d][i].starts.data);
        }
}
