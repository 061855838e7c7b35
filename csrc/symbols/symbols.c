#include "symbols.h"

#include <string.h>

#include "bits.h"

/* A multiple of 64, so that a piece of a row fills whole words at any symbol size. */
enum { PIECE = 512 };

#define LANES8 UINT64_C(0x0101010101010101)
#define LANES16 UINT64_C(0x0001000100010001)
#define LANES32 UINT64_C(0x0000000100000001)

/* Eight symbols, the first in the lowest byte, to 8 * bits bits with the first on top. */
SC_INLINE uint64_t squeeze(uint64_t x, unsigned bits) {
    if (bits == 8)
        return __builtin_bswap64(x);
    if (bits == 1)
        return x * UINT64_C(0x8040201008040201) >> 56;
    x = (x & LANES16 * 0xff) << bits | (x >> 8 & LANES16 * 0xff);
    x = (x & LANES32 * 0xffff) << 2 * bits | (x >> 16 & LANES32 * 0xffff);
    return (x & 0xffffffff) << 4 * bits | x >> 32;
}

SC_INLINE uint64_t spread(uint64_t x, unsigned bits) {
    if (bits == 8)
        return __builtin_bswap64(x);
    if (bits == 1)
        return x * UINT64_C(0x8040201008040201) >> 7 & LANES8;
    uint64_t pairs = LANES32 * sc_low_mask(2 * bits), singles = LANES16 * sc_low_mask(bits);
    x = x >> 4 * bits | (x & sc_low_mask(4 * bits)) << 32;
    x = (x >> 2 * bits & pairs) | (x & pairs) << 16;
    return (x >> bits & singles) | (x & singles) << 8;
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "eight symbols are read as one word");

SC_INLINE uint64_t *pack_as(const uint8_t *symbols, size_t length, unsigned bits,
                            uint64_t *packed) {
    sc_bit_writer writer = {.next = packed};
    size_t i = 0;
    uint64_t eight;
    /* 64 symbols fill whole words, so unrolled, every shift is known. */
    for (; i + 64 <= length; i += 64) {
        writer = (sc_bit_writer){.next = writer.next};
#pragma GCC unroll 8
        for (size_t k = 0; k < 64; k += 8) {
            memcpy(&eight, symbols + i + k, 8);
            sc_write_bits(&writer, squeeze(eight, bits), 8 * bits);
        }
    }
    for (; i + 8 <= length; i += 8) {
        memcpy(&eight, symbols + i, 8);
        sc_write_bits(&writer, squeeze(eight, bits), 8 * bits);
    }
    for (; i < length; i++)
        sc_write_bits(&writer, symbols[i], bits);
    sc_finish_word(&writer);
    return writer.next;
}

SC_INLINE void unpack_eight(const uint64_t *packed, size_t i, unsigned bits, uint8_t *symbols) {
    uint64_t field = 8 % bits ? sc_get_bits(packed, i * bits, 8 * bits)
                              : packed[i * bits / 64] << i * bits % 64 >> (64 - 8 * bits);
    uint64_t eight = spread(field, bits);
    memcpy(symbols + i, &eight, 8);
}

SC_INLINE void unpack_as(const uint64_t *packed, size_t length, unsigned bits, uint8_t *symbols) {
    size_t i = 0;
    for (; length >= 64; length -= 64, packed += bits, symbols += 64)
#pragma GCC unroll 8
        for (size_t k = 0; k < 64; k += 8)
            unpack_eight(packed, k, bits, symbols);
    for (; i + 8 <= length; i += 8)
        unpack_eight(packed, i, bits, symbols);
    for (; i < length; i++)
        symbols[i] = (uint8_t)sc_get_bits(packed, i * bits, bits);
}

#define EACH_SIZE(CASE) CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6) CASE(7) CASE(8)

/* Each size gets code of its own, with constant shifts. Returns the end of the row. */
static uint64_t *pack(const uint8_t *symbols, size_t length, unsigned bits, uint64_t *packed) {
#define PACK(size)                                                                                 \
    case size:                                                                                     \
        return pack_as(symbols, length, size, packed);
    switch (bits) { EACH_SIZE(PACK) }
    return packed;
}

static const uint64_t *unpack(const uint64_t *packed, size_t length, unsigned bits,
                              uint8_t *symbols) {
#define UNPACK(size)                                                                               \
    case size:                                                                                     \
        unpack_as(packed, length, size, symbols);                                                  \
        break;
    switch (bits) { EACH_SIZE(UNPACK) }
    return packed + (length * bits + 63) / 64;
}

static bool should_stop_at_row(size_t row) {
    return row % 1024 == 1023 && sc_should_stop();
}

sc_status sc_pack_table(const uint8_t *symbols, size_t rows, size_t length, unsigned bits,
                        uint64_t *packed) {
    for (size_t row = 0; row < rows; row++) {
        if (should_stop_at_row(row))
            return SC_INTERRUPTED;
        packed = pack(symbols + row * length, length, bits, packed);
    }
    return SC_OK;
}

sc_status sc_unpack_table(const uint64_t *packed, size_t rows, size_t length, unsigned bits,
                          uint8_t *symbols) {
    for (size_t row = 0; row < rows; row++) {
        if (should_stop_at_row(row))
            return SC_INTERRUPTED;
        packed = unpack(packed, length, bits, symbols + row * length);
    }
    return SC_OK;
}

void sc_find_wide(const int16_t *symbols, const int64_t *offsets, size_t rows, unsigned q,
                  uint8_t *wide) {
    for (size_t row = 0; row < rows; row++) {
        /* The top bit is set in a negative entry, and in q - 1 - entry for one above q - 1. */
        uint16_t signs = 0;
        for (int64_t i = offsets[row]; i < offsets[row + 1]; i++)
            signs |= (uint16_t)symbols[i] | (uint16_t)(q - 1 - (uint16_t)symbols[i]);
        wide[row] = signs >> 15;
    }
}

void sc_pack_words(const int16_t *symbols, const int64_t *offsets, const uint8_t *wide, size_t rows,
                   unsigned bits, uint64_t *packed) {
    uint8_t piece[PIECE];
    for (size_t row = 0; row < rows; row++) {
        const int16_t *word = symbols + offsets[row];
        size_t length = (size_t)(offsets[row + 1] - offsets[row]);
        if (wide[row]) {
            sc_bit_writer writer = {.next = packed};
            for (size_t i = 0; i < length; i++)
                sc_write_bits(&writer, (uint16_t)word[i], 16);
            sc_finish_word(&writer);
            packed = writer.next;
            continue;
        }
        for (size_t start = 0; start < length; start += PIECE) {
            size_t size = sc_min(PIECE, length - start);
            for (size_t i = 0; i < size; i++)
                piece[i] = (uint8_t)word[start + i];
            packed = pack(piece, size, bits, packed);
        }
    }
}

void sc_unpack_words(const uint64_t *packed, const int64_t *offsets, const uint8_t *wide,
                     size_t rows, unsigned bits, int16_t *symbols) {
    uint8_t piece[PIECE];
    for (size_t row = 0; row < rows; row++) {
        int16_t *word = symbols + offsets[row];
        size_t length = (size_t)(offsets[row + 1] - offsets[row]);
        if (wide[row]) {
            for (size_t i = 0; i < length; i++)
                word[i] = (int16_t)sc_get_bits(packed, 16 * i, 16);
            packed += (length + 3) / 4;
            continue;
        }
        for (size_t start = 0; start < length; start += PIECE) {
            size_t size = sc_min(PIECE, length - start);
            packed = unpack(packed, size, bits, piece);
            for (size_t i = 0; i < size; i++)
                word[start + i] = piece[i];
        }
    }
}

sc_status sc_gather_ranges(const uint64_t *source, const int64_t *starts, const int64_t *sizes,
                           size_t count, uint64_t *target) {
    enum { AHEAD = 16 };
    for (size_t i = 0; i < count; i++) {
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
        if (i + AHEAD < count)
            __builtin_prefetch(source + starts[i + AHEAD]);
        memcpy(target, source + starts[i], (size_t)sizes[i] * sizeof *target);
        target += sizes[i];
    }
    return SC_OK;
}

SC_INLINE size_t end_of_run(const int64_t *lengths, const uint8_t *wide, size_t row, size_t rows,
                            int64_t length) {
    for (uint64_t differ; row + 8 <= rows; row += 8) {
        memcpy(&differ, wide + row, 8);
        for (size_t i = row; i < row + 8; i++)
            differ |= (uint64_t)(lengths[i] ^ length);
        if (differ)
            break;
    }
    while (row < rows && lengths[row] == length && !wide[row])
        row++;
    return row;
}

size_t sc_find_runs(const int64_t *lengths, const uint8_t *wide, size_t rows, unsigned bits,
                    int64_t length, size_t room, int64_t *starts, int64_t *firsts) {
    size_t runs = 0;
    int64_t word = 0, found = 0;
    for (size_t row = 0; row < rows; row++) {
        int64_t size = (int64_t)(end_of_run(lengths, wide, row, rows, length) - row);
        if (size && runs++ < room)
            starts[runs - 1] = word, firsts[runs - 1] = found;
        word += size * ((length * bits + 63) / 64), found += size, row += (size_t)size;
        if (row < rows)
            word += (lengths[row] * (wide[row] ? 16 : bits) + 63) / 64;
    }
    firsts[sc_min(runs, room)] = found;
    return runs;
}

static bool is_wide_row(const uint64_t *row, size_t length, sc_row_rules rules) {
    bool outside = false;
    for (size_t i = 0; i < length; i++) {
        int entry = (int16_t)sc_get_bits(row, 16 * i, 16);
        if (entry != rules.foreign && (entry < -rules.largest || entry > rules.largest))
            return false;
        outside |= (unsigned)entry >= rules.q;
    }
    return outside;
}

/* Adding 2^bits - q to a symbol carries out of it unless it is below q. `lows` has the lowest bit
 * of each of the `per_word` symbols that are tried at once. */
SC_INLINE bool is_below_q(const uint64_t *row, size_t length, sc_row_rules rules, unsigned per_word,
                          uint64_t lows) {
    uint64_t excess = lows * ((1u << rules.bits) - rules.q), carries = 0;
    for (size_t i = 0; i < length; i += per_word) {
        unsigned width = (unsigned)sc_min(per_word, length - i) * rules.bits;
        uint64_t symbols = sc_get_bits(row, i * rules.bits, width);
        carries |= (symbols + excess) ^ symbols ^ excess;
    }
    return !(carries & lows << rules.bits);
}

sc_status sc_check_rows(const uint64_t *packed, size_t size, const int64_t *lengths,
                        const uint8_t *wide, size_t rows, sc_row_rules rules, size_t *bad) {
    unsigned per_word = 63 / rules.bits;
    uint64_t lows = sc_low_mask(per_word * rules.bits) / sc_low_mask(rules.bits);
    for (size_t row = 0; (*bad = row) < rows; row++) {
        if (should_stop_at_row(row))
            return SC_INTERRUPTED;
        size_t length = (size_t)lengths[row], bits = length * (wide[row] ? 16 : rules.bits);
        size_t words = (bits + 63) / 64;
        if (length / 64 > size || words > size)
            return SC_FAILED;
        if (bits % 64 && packed[words - 1] << bits % 64)
            return SC_FAILED;
        if (wide[row]
                ? !is_wide_row(packed, length, rules)
                : rules.q >> rules.bits == 0 && !is_below_q(packed, length, rules, per_word, lows))
            return SC_FAILED;
        packed += words, size -= words;
    }
    return size ? SC_FAILED : SC_OK;
}
