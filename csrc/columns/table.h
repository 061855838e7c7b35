/* Columns of one width, as they lie in memory, to and from rows of whole words. */
#ifndef SC_COLUMNS_TABLE_H
#define SC_COLUMNS_TABLE_H

#include "runtime.h"

#define SC_MISSING_ROW UINT32_MAX

typedef enum {
    SC_BY_COLUMN, /* entry (r, c) is words[c · step + r] */
    SC_PACKED,    /* it is `width` bits from bit start + c · width of the string words + r · step */
    SC_WRAPPED, /* entry i = r · columns + c is words[i - start], or zero from `step` on; read only
                 */
} sc_table_kind;

typedef struct {
    sc_table_kind kind;
    uint64_t *words;
    size_t rows, columns, step, start;
    unsigned width;
    /* If not NULL, row r of a packed table is read from row source[r]; a missing one is zero. */
    const uint32_t *source;
} sc_table;

/* Some of a table's columns. A row of them takes `pitch` >= count words, padded with zeros. */
typedef struct {
    size_t first, count, pitch;
} sc_strip;

/* Reads n rows, from row `first` on. */
void sc_table_load(const sc_table *table, sc_strip strip, size_t first, size_t n, uint64_t *rows);

/* Writes n rows to these places; NULL means first, first + 1, and so on. In a packed table, it
 * rewrites the words that the strip shares with its neighbours. */
void sc_table_store(const sc_table *table, sc_strip strip, const uint64_t *places, size_t first,
                    size_t n, const uint64_t *rows);

#endif
