/* Cuts packed rows into columns, sorted stably by the first field.
 *
 * Fetching short rows in sorted order misses the cache, and the TLB, on every one. So all the
 * fields are dealt into buckets as the rows stream past, and each bucket is put in order within the
 * cache. The steps are those of sort.h, and threads can share each. Needs fewer than 2^32 rows. */
#ifndef SC_TABLE_SORT_H
#define SC_TABLE_SORT_H

#include "columns.h"

enum { SC_MOST_TABLE_FIELDS = 7 };

/* Rows that lie in runs among other things. Run r starts at words[starts[r]] with row firsts[r],
 * and firsts[count] is the number of rows. */
typedef struct {
    const uint64_t *words;
    const int64_t *starts, *firsts;
    size_t count;
} sc_row_runs;

typedef struct {
    sc_row_runs runs;
    sc_layout layout; /* from bit 0, with a stride of whole words */
    uint64_t *const *columns;
    size_t buckets;
    uint64_t least; /* a key's bucket is (key - least) >> shift, or the nearest that there is */
    unsigned shift;
} sc_table_sorter;

/* Fits the buckets to a sample of the keys, since an all-zero message crowds them together. */
sc_table_sorter sc_plan_table_sort(sc_row_runs runs, sc_layout layout, uint64_t *const *columns);

sc_status sc_count_rows(const sc_table_sorter *sorter, size_t first, size_t end, uint32_t *counts);
sc_status sc_deal_rows(const sc_table_sorter *sorter, size_t first, size_t end, uint32_t *next);
sc_status sc_sort_row_buckets(const sc_table_sorter *sorter, size_t first, size_t end,
                              const uint32_t *ends);

#endif
