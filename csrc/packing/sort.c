#include "sort.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"

/* Up to CACHED keys, one pass makes buckets of about one key. Above it, a pass writes to no more
 * places at once than the cache can keep open. Insertion finishes buckets of up to FEW. */
enum { FEW = 24, CACHED_BITS = 15, CACHED = 1 << CACHED_BITS, OPEN_BITS = 10 };

typedef struct {
    uint64_t *keys;
    uint32_t *order;
} items;

typedef struct {
    unsigned shift;
    uint64_t mask;
    size_t largest;
    bool stopped;
} pass;

static items from(items all, size_t start) {
    return (items){all.keys + start, all.order + start};
}

/* One stable pass on the highest bits in which the keys differ. A NULL order is 0, 1, 2, ... */
static pass distribute(const uint64_t *keys, const uint32_t *order, size_t n, items target,
                       uint32_t *starts) {
    uint64_t differ = 0;
    for (size_t i = 0; i < n; i++)
        differ |= keys[i] ^ keys[0];
    unsigned length = sc_bit_length(differ), log = sc_bit_length(n);
    unsigned bits = (unsigned)sc_min(length, n <= CACHED ? log + 1 : sc_min(log - 11, OPEN_BITS));
    pass made = {bits ? length - bits : 0, sc_low_mask(bits), 0, false};
    memset(starts, 0, sizeof *starts << bits);
    for (size_t i = 0; i < n; i++)
        starts[keys[i] >> made.shift & made.mask]++;
    uint32_t largest = 0, total = 0;
    for (size_t bucket = 0; bucket <= made.mask; bucket++) {
        uint32_t size = starts[bucket];
        largest = size > largest ? size : largest;
        starts[bucket] = total, total += size;
    }
    for (size_t i = 0; i < n; i++) {
        uint32_t at = starts[keys[i] >> made.shift & made.mask]++;
        target.keys[at] = keys[i], target.order[at] = order ? order[i] : (uint32_t)i;
        if (n > CACHED && at + 16 < n) {
            __builtin_prefetch(target.keys + at + 8, 1);
            __builtin_prefetch(target.order + at + 16, 1);
            if ((made.stopped = sc_should_stop_at(i)))
                break;
        }
    }
    made.largest = largest;
    return made;
}

/* Source and target may be the same. */
static void insert_all(items source, size_t n, items target) {
    for (size_t i = 0; i < n; i++) {
        uint64_t key = source.keys[i];
        uint32_t index = source.order[i];
        size_t at = i;
        for (; at && target.keys[at - 1] > key; at--)
            target.keys[at] = target.keys[at - 1], target.order[at] = target.order[at - 1];
        target.keys[at] = key, target.order[at] = index;
    }
}

/* Sorts each bucket of a pass in place. `spare` has room for the largest. */
static sc_status sort_buckets(items all, size_t n, unsigned shift, items spare, uint32_t *starts) {
    for (size_t start = 0, end; start < n; start = end) {
        uint64_t last = all.keys[start] | sc_low_mask(shift);
        size_t step = 1;
        for (end = start; end + step < n && all.keys[end + step] <= last; step *= 2)
            end += step;
        while (step /= 2)
            if (end + step < n && all.keys[end + step] <= last)
                end += step;
        size_t size = ++end - start;
        items bucket = from(all, start);
        if (size <= FEW) {
            insert_all(bucket, size, bucket);
            continue;
        }
        if (size >= 512 && sc_should_stop())
            return SC_INTERRUPTED;
        pass made = distribute(bucket.keys, bucket.order, size, spare, starts);
        if (made.stopped)
            return SC_INTERRUPTED;
        if (made.largest <= FEW || !made.shift) {
            insert_all(spare, size, bucket);
            continue;
        }
        memcpy(bucket.keys, spare.keys, size * sizeof *spare.keys);
        memcpy(bucket.order, spare.order, size * sizeof *spare.order);
        sc_status status = sort_buckets(bucket, size, made.shift, spare, starts);
        if (status)
            return status;
    }
    return SC_OK;
}

static uint32_t *alloc_starts(size_t n) {
    return sc_alloc(4 * sc_min(n + 1, CACHED), sizeof(uint32_t));
}

sc_status sc_sort_coarsely(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order,
                           sc_buckets *buckets) {
    uint32_t *starts = alloc_starts(n);
    if (!starts)
        return SC_NO_MEMORY;
    pass made = distribute(keys, NULL, n, (items){sorted, order}, starts);
    *buckets = (sc_buckets){made.shift, made.largest};
    free(starts);
    return made.stopped ? SC_INTERRUPTED : SC_OK;
}

sc_status sc_finish_sort(sc_buckets buckets, size_t n, uint64_t *sorted, uint32_t *order) {
    if (!buckets.shift)
        return SC_OK;
    size_t largest = sc_min(buckets.largest, n);
    uint32_t *starts = alloc_starts(largest);
    items spare = {sc_alloc(largest, sizeof *sorted), sc_alloc(largest, sizeof *order)};
    sc_status status = starts && spare.keys && spare.order
                           ? sort_buckets((items){sorted, order}, n, buckets.shift, spare, starts)
                           : SC_NO_MEMORY;
    free(starts), free(spare.keys), free(spare.order);
    return status;
}

sc_status sc_sort(const uint64_t *keys, size_t n, uint64_t *sorted, uint32_t *order) {
    sc_buckets buckets;
    sc_status status = sc_sort_coarsely(keys, n, sorted, order, &buckets);
    return status ? status : sc_finish_sort(buckets, n, sorted, order);
}
