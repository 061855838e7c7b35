#include "indel/join.h"

/* How many of these ascending ends are at most `limit`. */
SC_INLINE size_t count_up_to(const int16_t *ends, size_t count, int limit) {
    size_t first = 0;
    for (; count > 1; count -= count / 2)
        first += ends[first + count / 2 - 1] <= limit ? count / 2 : 0;
    return first + (count && ends[first] <= limit);
}

/* Puts the halves that one step adds to a part through the filter, and keeps those that pass. */
SC_INLINE bool meet_step(filter keys, filter_use use, const step *last, size_t source,
                         uint64_t offset, candidates *kept) {
    const list *shorter = last->shorter;
    const uint32_t *starts = (const uint32_t *)shorter->starts.data + source;
    const size_t stop = starts[0] + count_up_to((const int16_t *)shorter->ends.data + starts[0],
                                                starts[1] - starts[0], last->limit);
    const uint64_t key = last->key ^ offset;
    for (size_t at = starts[0]; at < stop; at += CHUNK) {
        uint16_t passed[CHUNK];
        const size_t count = meet_run(keys, use, (const uint32_t *)shorter->digests.data + at,
                                      sc_min(stop - at, CHUNK), (uint32_t)key, passed);
        if (count && !reserve(&kept->halves, kept->count + count, sizeof(half)))
            return false;
        for (size_t i = 0; i < count; i++) {
            const uint32_t parent = (uint32_t)(at + passed[i]);
            ((half *)kept->halves.data)[kept->count++] =
                (half){((const half *)shorter->halves.data)[parent].key ^ key, parent, last->made};
        }
    }
    return true;
}

/* Sweeping the point where the halves meet keeps the filter to those that would not overlap. */
SC_BIT_TWIDDLING
static bool filter_part(candidates passed[2], filter keys, const sc_subject *subject,
                        const side *longer, const side *shorter, size_t part, uint64_t offset) {
    const step *steps = shorter->steps.data, *added = steps, *stop = steps + shorter->step_count;
    const size_t parts = subject->parts;
    passed[0].count = passed[1].count = 0;
    clear_filter(keys);
    for (size_t s = longer->step_count; s-- > 0;) {
        const step *last = (const step *)longer->steps.data + s;
        for (; added < stop && added->made.end + last->made.end <= subject->length; added++)
            meet_step(keys, ADD, added, part ^ part_of(added->key, parts), 0, NULL);
        const size_t source = part ^ part_of(last->key ^ offset, parts);
        if (!meet_step(keys, TEST, last, source, offset, &passed[0]))
            return false;
    }
    if (!passed[0].count)
        return true;

    keys = shrink_filter(keys, passed[0].count);
    for (size_t i = 0; i < passed[0].count; i++)
        add_key(keys, ((const half *)passed[0].halves.data)[i].key);
    for (const step *last = steps; last < added; last++)
        if (!meet_step(keys, TEST, last, part ^ part_of(last->key, parts), 0, &passed[1]))
            return false;
    return true;
}

static sc_status compare_keys(sc_joiner *joiner, int length, bool left_is_longer,
                              sc_accept_pair *accept, void *context, bool *found) {
    const half *kept = joiner->passed[0].halves.data, *others = joiner->passed[1].halves.data;
    key_index index;
    if (!index_keys(&joiner->index, kept, joiner->passed[0].count, sizeof *kept, &index))
        return SC_NO_MEMORY;
    for (size_t i = 0; i < joiner->passed[1].count && !*found; i++)
        for (uint32_t at = first_like(index, others[i].key); at && !*found;
             at = index.links[at - 1]) {
            const half own = kept[at - 1], other = others[i];
            *found = own.key == other.key && own.last.end + other.last.end <= length &&
                     (left_is_longer ? accept(context, own, other) : accept(context, other, own));
        }
    return SC_OK;
}

sc_status sc_join(sc_joiner *joiner, const sc_subject *subject, const side sides[2],
                  uint64_t offset, sc_accept_pair *accept, void *context, bool *found) {
    /* Deletions have fewer choices than insertions. */
    const bool left_is_longer =
        sides[0].edits > sides[1].edits || sides[0].deletions <= sides[1].deletions;
    const side *longer = &sides[!left_is_longer], *shorter = &sides[left_is_longer];
    const filter keys = filter_for(&joiner->cells, subject->cells);
    if (!keys.cells)
        return SC_NO_MEMORY;
    sc_status status = SC_OK;
    for (size_t part = 0; part < subject->parts && status == SC_OK && !*found; part++) {
        if (sc_should_stop())
            return SC_INTERRUPTED;
        if (!filter_part(joiner->passed, keys, subject, longer, shorter, part, offset))
            return SC_NO_MEMORY;
        if (joiner->passed[1].count)
            status = compare_keys(joiner, subject->length, left_is_longer, accept, context, found);
    }
    return status;
}

void sc_free_joiner(sc_joiner *joiner) {
    RELEASE(joiner->cells, joiner->index, joiner->passed[0].halves, joiner->passed[1].halves);
}
