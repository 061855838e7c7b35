#include "named.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

static sc_named header_at(const uint8_t *at) {
    sc_named read;
    memcpy(&read, at, sizeof read);
    return read;
}

static size_t size_at(const uint8_t *at) {
    return sizeof(sc_named) + header_at(at).length;
}

static uint64_t hash(const uint8_t *name, size_t size) {
    uint64_t state = sc_mix(size), word = 0;
    for (; size >= 8; name += 8, size -= 8) {
        memcpy(&word, name, 8);
        state = sc_mix(state ^ word);
    }
    for (word = 0; size; size--)
        word = word << 8 | name[size - 1];
    return sc_mix(state ^ word);
}

/* The length of the mate mark that ends a name, or 0. */
static size_t mark_size(const uint8_t *name, size_t size, bool any_suffix) {
    if (size < 3 || name[size - 1] < '1' || name[size - 1] > '4')
        return 0;
    if (name[size - 2] == '/')
        return 2;
    size_t mark = (name[size - 2] | 0x20) == 'r' ? 3 : 2;
    uint8_t separator = name[size - mark], last = separator == '.' ? '3' : '2';
    return any_suffix && name[size - 1] <= last && memchr("._-/", separator, 4) ? mark : 0;
}

void sc_read_name(const uint8_t *title, size_t size, bool any_suffix, sc_named *read) {
    while (size && *title <= ' ')
        title++, size--;
    size_t end = 0;
    while (end < size && title[end] > ' ')
        end++;
    const uint8_t *comment = title + end;
    uint8_t side = 0;
    if (size - end >= 5 && comment[2] == ':' && comment[4] == ':' && memchr("1234", comment[1], 4))
        side = comment[1];
    else if (mark_size(title, size, false)) /* the ENA writes "ERR1.7 instrument:7/1" */
        side = title[size - 1];
    size_t mark = mark_size(title, end, any_suffix && !side);
    side = mark ? title[end - 1] : side;
    read->key = hash(title, end - mark);
    read->side = side ? (uint16_t)(side - '0') : 0;
}

size_t sc_count_named(const uint8_t *reads, size_t size) {
    size_t count = 0;
    for (size_t at = 0; at < size; at += size_at(reads + at), count++)
        if (size - at < sizeof(sc_named) || size - at < size_at(reads + at))
            return SIZE_MAX;
    return count;
}

size_t sc_named_boundary(const uint8_t *reads, size_t size, size_t offset) {
    size_t at = 0;
    while (at < sc_min(offset, size))
        at += size_at(reads + at);
    return at;
}

static uint8_t *write_bases(uint8_t *text, const uint8_t *read, uint8_t ending) {
    size_t length = header_at(read).length;
    memcpy(text, read + sizeof(sc_named), length);
    text[length] = ending;
    return text + length + 1;
}

size_t sc_named_to_text(const uint8_t *reads, size_t size, uint8_t *text) {
    uint8_t *next = text;
    for (size_t at = 0; at < size; at += size_at(reads + at))
        next = write_bases(next, reads + at, '\n');
    return (size_t)(next - text);
}

void sc_bucket_named(const uint8_t *reads, size_t size, unsigned shift, uint8_t *sorted,
                     uint64_t *starts) {
    uint64_t next[SC_BUCKETS] = {0};
    for (size_t at = 0; at < size; at += size_at(reads + at))
        next[(uint8_t)(header_at(reads + at).key >> shift)] += size_at(reads + at);
    starts[0] = 0;
    for (size_t bucket = 0; bucket < SC_BUCKETS; bucket++) {
        starts[bucket + 1] = starts[bucket] + next[bucket];
        next[bucket] = starts[bucket];
    }
    for (size_t at = 0; at < size; at += size_at(reads + at)) {
        uint64_t *place = &next[(uint8_t)(header_at(reads + at).key >> shift)];
        memcpy(sorted + *place, reads + at, size_at(reads + at));
        *place += size_at(reads + at);
    }
}

/* Reads are numbered from 1. Those of one name that wait form a ring, in order of arrival. */
typedef struct {
    uint64_t name;
    uint32_t at, next; /* `next` is 0 once the read is written */
} entry;

static bool can_be_mates(sc_named a, sc_named b) {
    return a.source != b.source || a.side != b.side || !a.side;
}

static uint8_t *write_pair(uint8_t *text, const uint8_t *earlier, const uint8_t *later) {
    sc_named a = header_at(earlier), b = header_at(later);
    bool in_order = a.side != b.side ? a.side < b.side : a.source <= b.source;
    text = write_bases(text, in_order ? earlier : later, '\t');
    return write_bases(text, in_order ? later : earlier, '\n');
}

sc_status sc_pair_named(const uint8_t *reads, size_t size, size_t shortest, bool across_sources,
                        sc_paired *out) {
    size_t count = sc_count_named(reads, size);
    size_t mask = ((size_t)2 << sc_ceil_log2(count + 1)) - 1;
    entry *entries = sc_alloc(count + 1, sizeof *entries);
    uint32_t *latest = sc_alloc_zeroed(mask + 1, sizeof *latest); /* of each name */
    if (!entries || !latest) {
        free(entries), free(latest);
        return SC_NO_MEMORY;
    }
    uint8_t *text = out->text;
    size_t at = 0;
    for (uint32_t i = 1; i <= count; i++, at += size_at(reads + at)) {
        sc_named read = header_at(reads + at);
        uint64_t name = across_sources ? read.key : read.key ^ sc_mix(read.source >> 1);
        entries[i] = (entry){name, (uint32_t)at, 0};
        if (read.length < shortest) {
            text = write_bases(text, reads + at, '\n');
            continue;
        }
        size_t slot = sc_mix(name) & mask;
        while (latest[slot] && entries[latest[slot]].name != name)
            slot = (slot + 1) & mask;
        entry *last = latest[slot] ? &entries[latest[slot]] : NULL;
        entry *first = last && last->next ? &entries[last->next] : NULL;
        if (first && can_be_mates(header_at(reads + first->at), read)) {
            text = write_pair(text, reads + first->at, reads + at);
            last->next = first->next;
            first->next = 0;
        } else {
            entries[i].next = first ? last->next : i;
            if (first)
                last->next = i;
            latest[slot] = i;
        }
    }
    out->text_size = (size_t)(text - out->text);
    out->waiting_size = 0;
    for (size_t i = 1; i <= count; i++) {
        if (entries[i].next) {
            const uint8_t *read = reads + entries[i].at;
            memcpy(out->waiting + out->waiting_size, read, size_at(read));
            out->waiting_size += size_at(read);
        }
    }
    free(entries), free(latest);
    return SC_OK;
}
