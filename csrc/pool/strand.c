#include "strand.h"

#include "bits.h"

enum { CRC_POLYNOMIAL = 0x1864CFB, MAX_WORDS = SC_STRAND_MAX_LENGTH / 32 + 2 };

static uint32_t times_x(uint32_t value) {
    return value << 1 ^ (value >> 23) * CRC_POLYNOMIAL;
}

static uint32_t over_x(uint32_t value) {
    return (value ^ (value & 1) * CRC_POLYNOMIAL) >> 1;
}

static size_t row_bits(const sc_strand_format *format) {
    return 2 * format->length - SC_STRAND_CHECK_BITS - format->block_bits;
}

bool sc_strand_format_init(sc_strand_format *format, size_t length, unsigned block_bits,
                           unsigned address_bits, uint64_t seed, uint32_t residue) {
    uint64_t header_bits = (uint64_t)block_bits + address_bits;
    if (length < SC_STRAND_MIN_LENGTH || length > SC_STRAND_MAX_LENGTH)
        return false;
    if (header_bits < 1 || header_bits > 63)
        return false;
    if (residue == 0 || residue >> SC_STRAND_CHECK_BITS)
        return false;
    format->length = length;
    format->block_bits = block_bits;
    format->address_bits = address_bits;
    format->seed = seed;
    format->residue = residue;
    uint32_t low = 1;
    for (size_t from_end = 0; from_end < length; from_end++) {
        uint32_t high = times_x(low);
        const uint32_t weight[4] = {0, low, high, high ^ low};
        for (unsigned base = 0; base < 4; base++) {
            format->weight[0][length - 1 - from_end][base] = weight[base];
            format->weight[1][from_end][3 - base] = weight[base];
        }
        low = times_x(high);
    }
    return true;
}

size_t sc_strand_row_words(const sc_strand_format *format) {
    return (row_bits(format) + 63) / 64;
}

size_t sc_strand_slack(const sc_strand_format *format) {
    return format->length / 16 + 8;
}

size_t sc_strand_record_size(const sc_strand_format *format) {
    return (format->length + sc_strand_slack(format) + 1) / 2;
}

static uint32_t residue_of(const uint32_t (*weight)[4], const uint8_t *bases, size_t n) {
    uint32_t sum = 0;
    for (size_t i = 0; i < n; i++)
        sum ^= weight[i][bases[i] & 3];
    return sum;
}

/* The header (block number and address) is masked by the seed alone, so that it can be read from
 * a strand with errors elsewhere. The masked header then seeds the body's mask. */
static void whiten_body(const sc_strand_format *format, uint64_t *words) {
    unsigned header_bits = format->block_bits + format->address_bits;
    uint64_t seed = sc_stream_word(format->seed, words[0] >> (64 - header_bits));
    words[0] ^= sc_stream_word(seed, 0) & UINT64_MAX >> header_bits;
    for (size_t i = 1; 32 * i < format->length; i++)
        words[i] ^= sc_stream_word(seed, i);
}

static void whiten_header(const sc_strand_format *format, uint64_t *words) {
    words[0] ^= format->seed & ~(UINT64_MAX >> (format->block_bits + format->address_bits));
}

/* Shifts by 64 - n in two steps, so that n = 0 gives zero. */
static uint64_t top_bits(uint64_t word, unsigned n) {
    return word >> 1 >> (63 - n);
}

static uint64_t to_top(uint64_t value, unsigned n) {
    return value << 1 << (63 - n);
}

static void write_strand(const sc_strand_format *format, uint64_t block, const uint64_t *row,
                         uint8_t *letters) {
    size_t row_words = sc_strand_row_words(format);
    uint64_t words[MAX_WORDS] = {0}, carry = block;
    for (size_t i = 0; 32 * i < format->length; i++) {
        uint64_t word = i < row_words ? row[i] : 0;
        words[i] = to_top(carry, format->block_bits) | word >> format->block_bits;
        carry = word;
    }
    whiten_header(format, words);
    whiten_body(format, words);

    size_t checked = format->length - SC_STRAND_CHECK_BITS / 2;
    uint32_t check = format->residue;
    for (size_t start = 0; start < checked; start += 32) {
        uint64_t word = words[start / 32];
        size_t end = start + 32 < checked ? start + 32 : checked;
        for (size_t i = start; i < end; i++, word <<= 2) {
            check ^= format->weight[0][i][word >> 62];
            letters[i] = (uint8_t)"ACGT"[word >> 62];
        }
    }
    for (size_t i = format->length; i-- > checked; check >>= 2)
        letters[i] = (uint8_t)"ACGT"[check & 3];
}

void sc_strands_write(const sc_strand_format *format, uint64_t block, const uint64_t *rows,
                      size_t count, uint8_t *letters, size_t stride) {
    size_t row_words = sc_strand_row_words(format);
    for (size_t i = 0; i < count; i++)
        write_strand(format, block, rows + i * row_words, letters + i * stride);
}

/* Bases start … start + n - 1 of a strand, for n ≤ 32, at the top of a word. */
static uint64_t gather(const uint8_t *head, bool flipped, size_t start, size_t n) {
    uint64_t word = 0;
    if (flipped)
        for (size_t i = start; i < start + n; i++)
            word = word << 2 | (~*(head - 1 - i) & 3u);
    else
        for (size_t i = start; i < start + n; i++)
            word = word << 2 | (head[i] & 3u);
    return n ? word << (64 - 2 * n) : 0;
}

uint64_t sc_strand_header(const sc_strand_format *format, const uint8_t *head, bool flipped) {
    unsigned bits = format->block_bits + format->address_bits;
    return top_bits(gather(head, flipped, 0, (bits + 1) / 2) ^ format->seed, bits);
}

static void read_strand(const sc_strand_format *format, const uint8_t *bases, bool flipped,
                        uint64_t *block, uint64_t *row) {
    uint64_t words[MAX_WORDS] = {0};
    const uint8_t *head = flipped ? bases + format->length : bases;
    for (size_t start = 0; start < format->length; start += 32) {
        size_t left = format->length - start;
        words[start / 32] = gather(head, flipped, start, left < 32 ? left : 32);
    }
    whiten_body(format, words);
    whiten_header(format, words);

    *block = top_bits(words[0], format->block_bits);
    size_t row_words = sc_strand_row_words(format);
    for (size_t i = 0; i < row_words; i++)
        row[i] = words[i] << format->block_bits | top_bits(words[i + 1], format->block_bits);
    row[row_words - 1] &= UINT64_MAX << (64 * row_words - row_bits(format));
}

bool sc_strand_find(const sc_strand_format *format, const uint8_t *bases, size_t n, uint64_t *block,
                    uint64_t *row) {
    size_t length = format->length;
    if (n < length)
        return false;
    uint32_t forward = residue_of(format->weight[0], bases, length);
    uint32_t backward =
        forward == format->residue ? 0 : residue_of(format->weight[1], bases, length);
    size_t start = 0;
    for (; forward != format->residue && backward != format->residue; start++) {
        if (start + length == n)
            return false;
        unsigned leaving = bases[start] & 3, entering = bases[start + length] & 3;
        forward = times_x(times_x(forward ^ format->weight[0][0][leaving])) ^ entering;
        backward =
            over_x(over_x(backward ^ (3 - leaving))) ^ format->weight[1][length - 1][entering];
    }
    read_strand(format, bases + start, forward != format->residue, block, row);
    return true;
}
