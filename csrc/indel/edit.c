#include "indel/edit.h"

#include <stdlib.h>
#include <string.h>

#include "indel/inline.h"
#include "indel/planes.h"

static const uint64_t EACH_ENTRY = UINT64_C(0x0001000100010001);
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "pack_entries assumes little-endian");

static size_t words_for(size_t bits) {
    return (bits + 63) / 64;
}

size_t sc_edit_message_bits(size_t n, unsigned symbol_bits) {
    return (n - sc_ceil_log2(n) - 1) * symbol_bits;
}

SC_INLINE sc_plane_sums sum_plane(const uint64_t *row, size_t length, unsigned b, unsigned plane) {
    sc_plane_sums sums = {0, 0};
    for (size_t i = 0; i < words_for(length * b); i++)
        sc_add_ones(&sums, row[i] & sc_plane_mask(b, plane), i, b);
    return sums;
}

/* What a sum lacks of a multiple of 2n. */
SC_INLINE uint64_t lack_of(uint64_t sum, size_t n) {
    const uint64_t excess = sc_reduce(sum, 2 * n);
    return excess ? 2 * n - excess : 0;
}

/* A symbol never spans two words. From here on, places count from 0. */
SC_INLINE void xor_symbol(uint64_t *row, size_t place, unsigned b, uint64_t symbol) {
    row[place * b / 64] ^= symbol << (64 - b - place * b % 64);
}

SC_INLINE void copy_bits(sc_bit_writer *to, const uint64_t *from, size_t at, size_t count) {
    for (size_t done = 0; done < count; done += 64) {
        const unsigned width = (unsigned)sc_min(count - done, 64);
        sc_write_bits(to, sc_get_bits(from, at + done, width), width);
    }
}

/* How many message symbols follow a check. */
SC_INLINE size_t run_after(size_t check, size_t n) {
    return sc_min(2 * check, n) - 1 - check;
}

SC_INLINE void encode_word(size_t n, unsigned b, const uint64_t *message, uint64_t *word) {
    sc_bit_writer writer = {word, 0, 0};
    for (size_t check = 1, at = 0; check < n; at += run_after(check, n) * b, check *= 2) {
        sc_write_bits(&writer, 0, b);
        copy_bits(&writer, message, at, run_after(check, n) * b);
    }
    sc_write_bits(&writer, 0, b);
    sc_finish_word(&writer);

    uint64_t digits[2] = {0, 0}, last = 0;
    for (unsigned plane = 0; plane < b; plane++) {
        const uint64_t lack = lack_of(sum_plane(word, n, b, plane).places, n), large = lack >= n;
        last |= large << plane;
        digits[plane] = lack - large * n;
    }
    xor_symbol(word, n - 1, b, last);
    for (unsigned j = 0; (size_t)1 << j < n; j++)
        xor_symbol(word, ((size_t)1 << j) - 1, b, (digits[0] >> j & 1) | (digits[1] >> j & 1) << 1);
}

/* False if the checks spell a number that the encoder never writes. */
SC_INLINE bool extract_message(size_t n, unsigned b, const uint64_t *word, uint64_t *message) {
    sc_bit_writer writer = {message, 0, 0};
    uint64_t low = 0, high = 0;
    for (size_t check = 1; check < n; check *= 2) {
        const uint64_t symbol = sc_get_bits(word, (check - 1) * b, b);
        low += check * (symbol & 1);
        high += check * (symbol >> 1);
        copy_bits(&writer, word, check * b, run_after(check, n) * b);
    }
    sc_finish_word(&writer);
    return low < n && high < n;
}

/* Packs the low bits of each entry, and says whether all are symbols. One product gathers four. */
SC_INLINE bool pack_entries(const int16_t *entries, size_t length, unsigned b, uint64_t *row) {
    const uint64_t symbols = sc_low_mask(b) * EACH_ENTRY;
    const uint64_t gather = UINT64_C(1) << (64 - b) | UINT64_C(1) << (48 - 2 * b) |
                            UINT64_C(1) << (32 - 3 * b) | UINT64_C(1) << (16 - 4 * b);
    uint64_t every_bit = 0;
    for (size_t start = 0; start < length; start += 64 / b) {
        const size_t stop = sc_min(start + 64 / b, length);
        uint64_t word = 0, four;
        size_t i = start;
        for (; i + 4 <= stop; i += 4) {
            memcpy(&four, entries + i, sizeof four);
            every_bit |= four;
            word = word << 4 * b | (four & symbols) * gather >> (64 - 4 * b);
        }
        for (; i < stop; i++) {
            every_bit |= (uint16_t)entries[i];
            word = word << b | ((uint16_t)entries[i] & sc_low_mask(b));
        }
        *row++ = word << (64 - (stop - start) * b);
    }
    return !(every_bit & ~symbols);
}

/* The length of the shortest prefix with `count` copies of `bit` in this plane; more than `length`
 * if there is none. */
SC_INLINE size_t prefix_with(const uint64_t *row, size_t length, unsigned b, unsigned plane,
                             uint64_t bit, uint64_t count) {
    if (!count)
        return 0;
    for (size_t i = 0; i < words_for(length * b); i++) {
        uint64_t copies = (row[i] ^ (bit - 1)) & sc_plane_mask(b, plane);
        if (sc_count_ones(copies) < count) {
            count -= sc_count_ones(copies);
            continue;
        }
        size_t at = 64 * i;
        for (unsigned half = 32; half; half /= 2) {
            const unsigned ahead = sc_count_ones(copies >> (64 - half));
            const unsigned skip = -(unsigned)(ahead < count);
            count -= ahead & skip;
            copies <<= half & skip;
            at += half & skip;
        }
        return at / b + 1;
    }
    return SIZE_MAX;
}

/* The symbol goes in at this place, or is XORed there; or what is there comes out. */
typedef struct {
    size_t place;
    uint64_t symbol;
} repair;

/* Levenshtein's rule. A flipped bit moves the sum by its place. An extra 0 adds the ones after it,
 * and an extra 1 adds all the ones and the zeros before it. Each plane gives the start of a run
 * that holds the edit, so the later start lies in both runs. */
SC_INLINE repair locate(const uint64_t *y, size_t length, size_t n, unsigned b) {
    repair fix = {0, 0};
    for (unsigned plane = 0; plane < b; plane++) {
        const sc_plane_sums sums = sum_plane(y, length, b, plane);
        const uint64_t lack = lack_of(sums.places, n), excess = lack ? 2 * n - lack : 0;
        uint64_t bit;
        size_t place;
        if (length == n) {
            bit = lack != 0;
            place = sc_min(lack, excess) - bit;
        } else {
            const uint64_t added = length < n ? lack : excess;
            bit = added > sums.ones;
            const uint64_t before = bit ? added - sums.ones - (length < n) : sums.ones - added;
            place = prefix_with(y, length, b, plane, !bit, before);
        }
        fix = (repair){sc_max(fix.place, place), fix.symbol | bit << plane};
    }
    return fix;
}

/* In place. The row must be zero from its end through the word after n + 1 symbols. */
SC_INLINE void apply(repair fix, uint64_t *y, size_t length, size_t n, unsigned b) {
    const size_t first = fix.place * b / 64, words = words_for((n + 1) * b);
    const uint64_t moved = ~UINT64_C(0) >> fix.place * b % 64, kept = y[first] & ~moved;
    if (length > n) {
        for (size_t i = first; i < words; i++)
            y[i] = y[i] << b | y[i + 1] >> (64 - b);
        y[first] = kept | (y[first] & moved);
        return;
    }
    if (length < n) {
        for (size_t i = words - 1; i > first; i--)
            y[i] = y[i] >> b | y[i - 1] << (64 - b);
        y[first] = kept | (y[first] & moved) >> b;
    }
    xor_symbol(y, fix.place, b, fix.symbol);
}

/* The place of the one entry outside the alphabet, or SIZE_MAX if there are more. */
static size_t only_foreign(const int16_t *entries, size_t length, unsigned b) {
    size_t count = 0, place = 0;
    for (size_t i = 0; i < length; i++) {
        const bool foreign = (uint16_t)entries[i] >> b;
        count += foreign;
        place += foreign * i;
    }
    return count == 1 ? place : SIZE_MAX;
}

/* One edit is made whatever came, so the result is right exactly if it is a codeword. */
SC_INLINE bool decode_word(size_t n, unsigned b, const int16_t *entries, size_t length, uint64_t *y,
                           uint64_t *message) {
    if (length + 1 < n || length > n + 1)
        return false;
    const size_t last = words_for((n + 1) * b);
    y[last - 1] = y[last] = 0;
    const bool clean = pack_entries(entries, length, b, y);
    repair fix = locate(y, length, n, b);
    if (!clean)
        fix.place = length < n ? SIZE_MAX : only_foreign(entries, length, b);
    if (fix.place >= sc_max(length, n))
        return false;
    if (length != n || fix.symbol) {
        apply(fix, y, length, n, b);
        for (unsigned plane = 0; plane < b; plane++)
            if (lack_of(sum_plane(y, n, b, plane).places, n))
                return false;
    }
    return extract_message(n, b, y, message);
}

SC_BIT_TWIDDLING
static sc_status encode_rows(size_t n, unsigned b, const uint64_t *messages, size_t rows,
                             uint64_t *words) {
    const size_t from = words_for(sc_edit_message_bits(n, b)), to = words_for(n * b);
    for (size_t row = 0; row < rows; row++) {
        if (sc_indel_should_stop(row))
            return SC_INTERRUPTED;
        if (b == 1)
            encode_word(n, 1, messages + row * from, words + row * to);
        else
            encode_word(n, 2, messages + row * from, words + row * to);
    }
    return SC_OK;
}

SC_BIT_TWIDDLING
static sc_status decode_rows(size_t n, unsigned b, const sc_indel_received *received, size_t rows,
                             uint64_t *y, uint64_t *messages, uint8_t *ok) {
    const size_t size = words_for(sc_edit_message_bits(n, b));
    for (size_t row = 0; row < rows; row++) {
        if (sc_indel_should_stop(row))
            return SC_INTERRUPTED;
        const int16_t *entries = received->symbols + received->starts[row];
        const size_t length = (size_t)(received->stops[row] - received->starts[row]);
        uint64_t *message = messages + row * size;
        ok[row] = b == 1 ? decode_word(n, 1, entries, length, y, message)
                         : decode_word(n, 2, entries, length, y, message);
        if (!ok[row])
            memset(message, 0, size * sizeof *message);
    }
    return SC_OK;
}

sc_status sc_edit_encode(size_t n, unsigned symbol_bits, const uint64_t *messages, size_t rows,
                         uint64_t *words) {
    return encode_rows(n, symbol_bits, messages, rows, words);
}

sc_status sc_edit_decode(size_t n, unsigned symbol_bits, const sc_indel_received *received,
                         size_t rows, uint64_t *messages, uint8_t *ok) {
    uint64_t *y = sc_alloc(words_for((n + 1) * symbol_bits) + 1, sizeof *y);
    const sc_status status =
        y ? decode_rows(n, symbol_bits, received, rows, y, messages, ok) : SC_NO_MEMORY;
    free(y);
    return status;
}
