#include "columns.h"

#include <string.h>

#include "bits.h"

/* Rows are taken a tile at a time, so that they stay in cache while each column is cut. */
enum { TILE = 64 };

SC_BIT_TWIDDLING
sc_status sc_cut(const uint64_t *words, const sc_layout *layout, const uint32_t *pick, size_t rows,
                 uint64_t *const *columns) {
    size_t stride = layout->stride, row_bits = 0;
    for (size_t c = 0; c < layout->count; c++)
        row_bits += layout->widths[c];
    for (size_t first = 0; first < rows && row_bits; first += TILE) {
        if (first % (64 * TILE) == 63 * TILE && sc_should_stop())
            return SC_INTERRUPTED;
        size_t end = sc_min(first + TILE, rows), at = layout->start;
        for (size_t c = 0; c < layout->count; at += layout->widths[c++]) {
            unsigned width = layout->widths[c];
            uint64_t *column = columns[c];
            if (!pick) {
                for (size_t i = first; i < end; i++)
                    column[i] = sc_get_bits(words, at + i * stride, width);
                continue;
            }
            for (size_t i = first; i < end; i++) {
                if (i + TILE < rows && pick[i + TILE] != SC_NO_ROW)
                    __builtin_prefetch(words + (at + pick[i + TILE] * stride + width - 1) / 64);
                column[i] =
                    pick[i] == SC_NO_ROW ? 0 : sc_get_bits(words, at + pick[i] * stride, width);
            }
        }
    }
    return SC_OK;
}

SC_BIT_TWIDDLING
sc_status sc_paste(uint64_t *words, const sc_layout *layout, size_t rows,
                   const uint64_t *const *columns) {
    size_t count = layout->count, row_bits = 0;
    const uint8_t *widths = layout->widths;
    for (size_t c = 0; c < count; c++)
        row_bits += widths[c];
    bool padded = layout->stride != row_bits;
    sc_bit_writer writer = {.next = words + layout->start / 64, .used = layout->start % 64};
    if (writer.used)
        writer.pending = *writer.next & ~sc_low_mask(64 - writer.used);
    for (size_t i = 0; i < rows; i++) {
        if (i % 4096 == 4095 && sc_should_stop())
            return SC_INTERRUPTED;
        for (size_t c = 0; c < count; c++)
            sc_write_bits(&writer, columns[c][i], widths[c]);
        if (padded)
            sc_finish_word(&writer);
    }
    if (writer.used)
        *writer.next = writer.pending | (*writer.next & sc_low_mask(64 - writer.used));
    return SC_OK;
}

sc_status sc_to_bytes(const uint64_t *words, size_t size, char *bytes) {
    for (size_t i = 0; i < size / 8; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        uint64_t swapped = __builtin_bswap64(words[i]);
        memcpy(bytes + 8 * i, &swapped, 8);
    }
    for (size_t i = size - size % 8; i < size; i++)
        bytes[i] = (char)sc_get_bits(words, 8 * i, 8);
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
