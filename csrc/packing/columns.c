#include "columns.h"

#include <string.h>

#include "bits.h"

/* Rows are taken a tile at a time, so that they stay in cache while each column is moved. Picked
 * rows are fetched AHEAD of their turn. A poll comes after about POLL_FIELDS fields. */
enum { TILE = 32, AHEAD = 32, POLL_FIELDS = 1 << 16 };

static size_t row_bits(const sc_layout *layout) {
    size_t bits = 0;
    for (size_t c = 0; c < layout->count; c++)
        bits += layout->widths[c];
    return bits;
}

/* For a constant number of fields, from c on: one visit to each row, while others are fetched. */
SC_INLINE void cut_picked(const uint64_t *words, const sc_layout *layout, size_t at, size_t c,
                          size_t fields, const uint32_t *pick, size_t first, size_t end,
                          size_t rows, uint64_t *const *columns) {
    size_t stride = layout->stride / 64;
    sc_row_field one = sc_field_at(at, layout->widths[c]);
    sc_row_field two = fields == 1 ? one : sc_field_at(at + one.width, layout->widths[c + 1]);
    uint64_t *ones = columns[c], *twos = columns[c + fields - 1];
    for (size_t i = first; i < end; i++) {
        if (i + AHEAD < rows && pick[i + AHEAD] != SC_NO_ROW) {
            __builtin_prefetch(words + pick[i + AHEAD] * stride + one.first);
            __builtin_prefetch(words + pick[i + AHEAD] * stride + two.last);
        }
        if (__builtin_expect(pick[i] == SC_NO_ROW, 0)) {
            ones[i] = twos[i] = 0;
            continue;
        }
        const uint64_t *row = words + pick[i] * stride;
        ones[i] = sc_read_field(row, one);
        if (fields == 2)
            twos[i] = sc_read_field(row, two);
    }
}

SC_INLINE void cut_column(const uint64_t *words, size_t at, size_t stride, unsigned width,
                          size_t first, size_t end, uint64_t *restrict column) {
    if (stride % 64) {
#pragma GCC unroll 4
        for (size_t i = first; i < end; i++)
            column[i] = sc_get_bits(words, at + i * stride, width);
        return;
    }
    sc_row_field f = sc_field_at(at, width);
    if (stride == 64) {
        for (size_t i = first; i < end; i++)
            column[i] = sc_read_field(words + i, f);
    } else {
        for (size_t i = first; i < end; i++)
            column[i] = sc_read_field(words + i * (stride / 64), f);
    }
}

SC_BIT_TWIDDLING
sc_status sc_cut(const uint64_t *words, const sc_layout *layout, const uint32_t *pick, size_t rows,
                 uint64_t *const *columns) {
    size_t count = layout->count, tile = count <= (pick ? 2 : 1) ? 64 * TILE
                                         : count <= 4 && !pick   ? 4 * TILE
                                                                 : TILE;
    for (size_t first = 0, fields = 0; first < rows && count; first += tile) {
        if ((fields += tile * count) > POLL_FIELDS && (fields = 0, sc_should_stop()))
            return SC_INTERRUPTED;
        size_t end = sc_min(first + tile, rows), at = layout->start;
        for (size_t c = 0; c < count; at += layout->widths[c++]) {
            if (!pick) {
                cut_column(words, at, layout->stride, layout->widths[c], first, end, columns[c]);
            } else if (c + 1 == count) {
                cut_picked(words, layout, at, c, 1, pick, first, end, rows, columns);
            } else {
                cut_picked(words, layout, at, c, 2, pick, first, end, rows, columns);
                at += layout->widths[c++];
            }
        }
    }
    return SC_OK;
}

/* Rows of whole words. A field is ORed into the word that it starts in, and sets the next. */
SC_INLINE void paste_padded(uint64_t *words, const sc_layout *layout, size_t first, size_t end,
                            const uint64_t *const *columns) {
    size_t stride = layout->stride / 64, at = layout->start;
    for (size_t c = 0; c < layout->count; at += layout->widths[c++]) {
        sc_row_field f = sc_field_at(at, layout->widths[c]);
        const uint64_t *restrict column = columns[c];
        uint64_t *restrict word = words + first * stride + f.first;
        unsigned up = -(f.shift + f.width) % 64;
        if (!f.shift)
            for (size_t i = first; i < end; i++, word += stride)
                word[0] = column[i] << up;
        else if (f.first == f.last)
            for (size_t i = first; i < end; i++, word += stride)
                word[0] |= column[i] << up;
        else
            for (size_t i = first; i < end; i++, word += stride)
                word[0] |= column[i] >> (64 - up), word[1] = column[i] << up;
    }
}

/* Rows end to end. A constant count keeps the widths and columns in registers. */
SC_INLINE void paste_joined(sc_bit_writer *writer, const uint8_t *restrict widths, size_t count,
                            size_t first, size_t end, const uint64_t *const *restrict columns) {
    for (size_t i = first; i < end; i++)
        for (size_t c = 0; c < count; c++)
            sc_write_bits(writer, columns[c][i], widths[c]);
}

SC_BIT_TWIDDLING
sc_status sc_paste(uint64_t *words, const sc_layout *layout, size_t rows,
                   const uint64_t *const *columns) {
    size_t count = layout->count;
    const uint8_t *widths = layout->widths;
    bool padded = layout->stride != row_bits(layout);
    sc_bit_writer writer = {.next = words + layout->start / 64, .used = layout->start % 64};
    if (writer.used)
        writer.pending = *writer.next & ~sc_low_mask(64 - writer.used);
    for (size_t first = 0, fields = 0; first < rows; first += TILE) {
        if ((fields += TILE * count) > POLL_FIELDS && (fields = 0, sc_should_stop()))
            return SC_INTERRUPTED;
        size_t end = sc_min(first + TILE, rows);
        if (padded)
            paste_padded(words, layout, first, end, columns);
        else if (count == 1)
            paste_joined(&writer, widths, 1, first, end, columns);
        else if (count == 2)
            paste_joined(&writer, widths, 2, first, end, columns);
        else
            paste_joined(&writer, widths, count, first, end, columns);
    }
    if (writer.used)
        *writer.next = writer.pending | (*writer.next & sc_low_mask(64 - writer.used));
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_status sc_swap_bytes(const void *source, size_t words, void *target) {
    for (size_t i = 0; i < words;) {
        if (i && sc_should_stop())
            return SC_INTERRUPTED;
        for (size_t end = sc_min(i + POLL_FIELDS, words); i < end; i++) {
            uint64_t word;
            memcpy(&word, (const char *)source + 8 * i, 8);
            word = __builtin_bswap64(word);
            memcpy((char *)target + 8 * i, &word, 8);
        }
    }
    return SC_OK;
}

sc_status sc_scramble(uint64_t *words, size_t bits, uint64_t seed) {
    for (size_t i = 0; i < bits / 64; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        words[i] ^= sc_stream_word(seed, i);
    }
    if (bits % 64)
        words[bits / 64] ^= sc_stream_word(seed, bits / 64) & ~sc_low_mask(64 - bits % 64);
    return SC_OK;
}
