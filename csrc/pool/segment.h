/* One segment of a strand, as words with its first bit at the top of the first and zeros after its
 * last. These are the steps of writing a strand, which salting.c repeats for each salt it tries. */
#ifndef SC_POOL_SEGMENT_H
#define SC_POOL_SEGMENT_H

#include <string.h>

#include "bits.h"
#include "runtime.h"
#include "strand.h"

/* Shifts by 64 - n in two steps, so that n = 0 gives zero. */
static inline uint64_t sc_top_bits(uint64_t word, unsigned n) {
    return word >> 1 >> (63 - n);
}

static inline uint64_t sc_to_top(uint64_t value, unsigned n) {
    return value << 1 << (63 - n);
}

/* The ones of word i in a string of `bits` ones, for 64i < bits. */
static inline uint64_t sc_ones_in_word(size_t bits, size_t i) {
    return UINT64_MAX << (64 - sc_min(bits - 64 * i, 64));
}

/* The bits before any check bits. Never zero. */
static inline size_t sc_segment_filled(const sc_segment *segment) {
    return (size_t)segment->salt_bits + segment->share_bits;
}

static inline size_t sc_segment_words(const sc_segment *segment) {
    return (segment->size + 63u) / 64;
}

/* The block number and the row as one string, which the segments share out. */
static inline void sc_join_block_and_row(const sc_strand_format *format, uint64_t block,
                                         const uint64_t *row,
                                         uint64_t content[SC_STRAND_MAX_WORDS]) {
    size_t words = (format->row_bits + 63) / 64;
    for (size_t i = 0; i < words; block = row[i++])
        content[i] = sc_to_top(block, format->block_bits) | row[i] >> format->block_bits;
    content[words] = sc_to_top(block, format->block_bits);
}

/* The segment's share of the content, unmasked, after a salt of zero. */
static inline void sc_segment_cut(const sc_segment *segment, const uint64_t *content,
                                  uint64_t *plain) {
    size_t filled = sc_segment_filled(segment);
    for (size_t i = 0; 64 * i < filled; i++) {
        size_t from = i ? 64 * i : segment->salt_bits, to = sc_min(filled, 64 * i + 64);
        size_t at = segment->share_start + from - segment->salt_bits;
        plain[i] = sc_get_bits(content, at, (unsigned)(to - from)) << (64 * i + 64 - to);
    }
}

/* The bits that pick a segment's mask: its salt and, in the first, the header as it stands. */
static inline unsigned sc_segment_key_bits(const sc_strand_format *format, size_t index) {
    unsigned header_bits = index ? 0 : format->block_bits + format->address_bits;
    return format->segments[index].salt_bits + header_bits;
}

/* The header is masked by the seed and first salt alone, so that it can be read from a strand with
 * errors elsewhere. Applying this to a strand's first word twice undoes it. */
static inline uint64_t sc_mask_header(const sc_strand_format *format, uint64_t word) {
    unsigned salt_bits = format->segments[0].salt_bits;
    uint64_t mask = (format->seed ^ sc_mix(sc_top_bits(word, salt_bits))) >> salt_bits;
    return word ^ (mask & ~(UINT64_MAX >> sc_segment_key_bits(format, 0)));
}

/* Masks, or unmasks, all that follows the key bits. `stream` is what the segment before returned,
 * or the format's seed: so a change of one salt gives every later segment fresh masks. */
static inline uint64_t sc_mask_body(const sc_strand_format *format, size_t index, uint64_t stream,
                                    uint64_t first_word, const uint64_t *from, uint64_t *to) {
    unsigned key_bits = sc_segment_key_bits(format, index);
    size_t filled = sc_segment_filled(&format->segments[index]), last = (filled - 1) / 64;
    uint64_t key = sc_top_bits(first_word, key_bits);
    stream = sc_stream_word(stream, index ? key + (UINT64_C(1) << 32) : key);
    to[0] = first_word ^ (sc_stream_word(stream, 0) & UINT64_MAX >> key_bits);
    for (size_t i = 1; i <= last; i++)
        to[i] = from[i] ^ sc_stream_word(stream, i);
    to[last] &= sc_ones_in_word(filled, last);
    return stream;
}

/* The segment as it stands under this salt, but for any check bits. Returns the next `stream`. */
static inline uint64_t sc_segment_mask(const sc_strand_format *format, size_t index,
                                       uint64_t stream, uint64_t salt, const uint64_t *plain,
                                       uint64_t *words) {
    uint64_t first = plain[0] | sc_to_top(salt, format->segments[index].salt_bits);
    return sc_mask_body(format, index, stream, index ? first : sc_mask_header(format, first), plain,
                        words);
}

/* Carries the CRC, which starts at zero, over a masked segment; the last gets its check bits. */
static inline uint32_t sc_segment_seal(const sc_strand_format *format, size_t index, uint32_t crc,
                                       uint64_t *words) {
    size_t filled = sc_segment_filled(&format->segments[index]), i = 0;
    for (; 64 * i < filled; i++) {
        size_t bits = sc_min(filled - 64 * i, 64);
        uint64_t due = (words[i] ^ (uint64_t)crc << 32) >> (64 - bits);
        crc = bits < 32 ? crc << bits : 0;
        for (unsigned byte = 0; byte < 8; byte++)
            crc ^= format->crc[byte][due >> 8 * byte & 255];
    }
    if (index + 1 == format->segment_count) {
        words[i] = 0;
        sc_xor_bits(words, filled, format->check_bits,
                    crc >> (32 - format->check_bits) ^ format->residue);
    }
    return crc;
}

extern const char SC_FOUR_LETTERS[256][5];

/* Writes the segment at its place in the strand, and up to 31 letters beyond. */
static inline void sc_segment_spell(const sc_segment *segment, const uint64_t *words,
                                    uint8_t *strand) {
    uint8_t *letters = strand + segment->start / 2;
    for (size_t i = 0, count = sc_segment_words(segment); i < count; i++) {
        uint64_t word = words[i];
        for (unsigned byte = 0; byte < 8; byte++, word <<= 8, letters += 4)
            memcpy(letters, SC_FOUR_LETTERS[word >> 56], 4);
    }
}

#endif
