/* Bit strings in 64-bit words. Bit 0 of a string is the most significant bit of word 0. */
#ifndef SC_BITS_H
#define SC_BITS_H

#include <stddef.h>
#include <stdint.h>

__extension__ typedef unsigned __int128 sc_u128;
__extension__ typedef __int128 sc_i128;

static inline unsigned sc_bit_length(uint64_t value) {
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

/* The least k with 2^k >= count. */
static inline unsigned sc_ceil_log2(uint64_t count) {
    return count ? sc_bit_length(count - 1) : 0;
}

/* `width` ones, for 0 <= width <= 64. */
static inline uint64_t sc_low_mask(unsigned width) {
    return width ? ~UINT64_C(0) >> (64 - width) : 0;
}

/* The field of 1 <= width <= 64 bits at bit `at`. Touches only the words that hold it; if those are
 * one, the shifts rotate it. */
static inline uint64_t sc_get_bits(const uint64_t *words, size_t at, unsigned width) {
    size_t end = at + width;
    uint64_t first = words[at >> 6], last = words[(end - 1) >> 6];
    return (first << (end & 63) | last >> (-end & 63)) & ~UINT64_C(0) >> (64 - width);
}

/* XORs a value below 2^width into that field. */
static inline void sc_xor_bits(uint64_t *words, size_t at, unsigned width, uint64_t value) {
    unsigned shift = at & 63;
    value <<= 64 - width;
    words[at >> 6] ^= value >> shift;
    words[(at + width - 1) >> 6] ^= value << 1 << (63 - shift);
}

/* Appends fields to a string. `pending` holds the first `used` bits of *next. */
typedef struct {
    uint64_t *next, pending;
    unsigned used;
} sc_bit_writer;

/* Appends a value below 2^width, for 1 <= width <= 64. */
static inline void sc_write_bits(sc_bit_writer *writer, uint64_t value, unsigned width) {
    value <<= 64 - width;
    writer->pending |= value >> writer->used;
    if (writer->used + width >= 64) {
        *writer->next++ = writer->pending;
        writer->pending = value << 1 << (63 - writer->used);
    }
    writer->used = (writer->used + width) & 63;
}

/* Pads with zeros to the next word. */
static inline void sc_finish_word(sc_bit_writer *writer) {
    if (writer->used)
        *writer->next++ = writer->pending;
    writer->pending = writer->used = 0;
}

/* SplitMix64's output function: a bijection that makes a counter look random. */
static inline uint64_t sc_mix(uint64_t x) {
    x = (x ^ x >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ x >> 27) * UINT64_C(0x94d049bb133111eb);
    return x ^ x >> 31;
}

/* Word `index` of the SplitMix64 stream with this seed. Stored formats depend on it. */
static inline uint64_t sc_stream_word(uint64_t seed, uint64_t index) {
    return sc_mix(seed + (index + 1) * UINT64_C(0x9e3779b97f4a7c15));
}

#endif
