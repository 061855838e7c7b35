#include "strand.h"

#include "segment.h"

/* For 24 check bits and no salt. As a multiple of x + 1 it fixes the parity of a strand's count of
 * G and C, which a limit on that count cannot afford. */
static const uint64_t OPENPGP_POLYNOMIAL = 0x1864CFB;

/* For all else, by width: the first primitive one from the leading bits of the golden ratio up, so
 * that about half of its terms are set. */
static const uint64_t POLYNOMIALS[SC_STRAND_MAX_CHECK_BITS - SC_STRAND_MIN_CHECK_BITS + 1] = {
    0x14D,      0x27D,      0x4F3,      0x9E5,       0x1407,    0x2791,    0x4F1D,
    0x9E39,     0x13C6F,    0x278E1,    0x4F1CD,     0x9E381,   0x13C70B,  0x278DE9,
    0x4F1BC5,   0x9E3791,   0x13C6F1D,  0x278DDF9,   0x4F1BBDF, 0x9E377B1, 0x13C6EF3B,
    0x278DDE79, 0x4F1BBD33, 0x9E3779BB, 0x13C6EF37F,
};

#define THEN_1(start) start "A", start "C", start "G", start "T"
#define THEN_2(start) THEN_1(start "A"), THEN_1(start "C"), THEN_1(start "G"), THEN_1(start "T")
#define THEN_3(start) THEN_2(start "A"), THEN_2(start "C"), THEN_2(start "G"), THEN_2(start "T")
const char SC_FOUR_LETTERS[256][5] = {THEN_3("A"), THEN_3("C"), THEN_3("G"), THEN_3("T")};

static uint32_t times_x(const sc_strand_format *format, uint32_t value) {
    uint32_t overflow = -(value >> (format->check_bits - 1));
    return value << 1 ^ (overflow & (uint32_t)format->polynomial);
}

static uint32_t over_x(const sc_strand_format *format, uint32_t value) {
    return value >> 1 ^ (-(value & 1) & (uint32_t)(format->polynomial >> 1));
}

static bool cut_segments(sc_strand_format *format, sc_salts salts) {
    size_t count = (size_t)salts.later_segments + 1, start = 0, shared = 0;
    if (count > SC_STRAND_MAX_SEGMENTS || salts.spacing % 4)
        return false;
    for (size_t i = 0; i < count; i++) {
        bool is_last = i + 1 == count;
        size_t salt_bits = i == 0 ? salts.first : is_last ? salts.last : salts.middle;
        size_t end = is_last ? 2 * format->length : start + 2 * sc_max(salts.spacing, i ? 0 : 32);
        size_t taken = salt_bits + (is_last ? format->check_bits : 0);
        if (salt_bits > SC_STRAND_MAX_SALT_BITS || end > 2 * format->length || end <= start + taken)
            return false;
        format->segments[i] =
            (sc_segment){(uint16_t)start, (uint16_t)(end - start), (uint16_t)salt_bits,
                         (uint16_t)shared, (uint16_t)(end - start - taken)};
        shared += end - start - taken;
        start = end;
    }
    format->segment_count = count;
    format->row_bits = shared - format->block_bits;
    return true;
}

static void tabulate(sc_strand_format *format) {
    size_t length = format->length;
    uint32_t low = 1;
    for (size_t from_end = 0; from_end < length; from_end++) {
        uint32_t high = times_x(format, low);
        const uint32_t weight[4] = {0, low, high, high ^ low};
        for (unsigned base = 0; base < 4; base++) {
            format->weight[0][length - 1 - from_end][base] = weight[base];
            format->weight[1][from_end][3 - base] = weight[base];
        }
        low = times_x(format, high);
    }
    uint32_t power = UINT32_C(1) << (format->check_bits - 1);
    for (unsigned i = 0; i < 8; i++) {
        format->crc[i][0] = 0;
        for (unsigned bit = 1; bit < 256; bit *= 2) {
            power = times_x(format, power);
            for (unsigned rest = 0; rest < bit; rest++)
                format->crc[i][bit + rest] =
                    format->crc[i][rest] ^ power << (32 - format->check_bits);
        }
    }
}

bool sc_strand_format_init(sc_strand_format *format, size_t length, unsigned block_bits,
                           unsigned address_bits, unsigned check_bits, const sc_salts *salts,
                           uint64_t seed, uint32_t residue) {
    if (length < SC_STRAND_MIN_LENGTH || length > SC_STRAND_MAX_LENGTH)
        return false;
    if (check_bits < SC_STRAND_MIN_CHECK_BITS || check_bits > SC_STRAND_MAX_CHECK_BITS)
        return false;
    if (residue == 0 || (uint64_t)residue >> check_bits)
        return false;
    format->length = length;
    format->block_bits = block_bits;
    format->address_bits = address_bits;
    format->check_bits = check_bits;
    format->seed = seed;
    format->residue = residue;
    if (!cut_segments(format, salts ? *salts : (sc_salts){0}))
        return false;
    bool is_format_1 = format->row_bits + block_bits + 24 == 2 * length && check_bits == 24;
    format->polynomial =
        is_format_1 ? OPENPGP_POLYNOMIAL : POLYNOMIALS[check_bits - SC_STRAND_MIN_CHECK_BITS];
    uint64_t key_bits = (uint64_t)format->segments[0].salt_bits + block_bits + address_bits;
    if (key_bits < 1 || key_bits > 63)
        return false;
    format->header_bases = (key_bits + 1) / 2;
    /* About one read in 2,000 then passes at a wrong offset. */
    format->trusted_offsets =
        sc_strand_check_is_short(format) ? 1 + ((size_t)1 << check_bits >> 13 << 1) : SIZE_MAX;
    tabulate(format);
    return true;
}

size_t sc_strand_row_words(const sc_strand_format *format) {
    return (format->row_bits + 63) / 64;
}

size_t sc_strand_slack(const sc_strand_format *format) {
    return format->length / 16 + 8;
}

size_t sc_strand_record_size(const sc_strand_format *format) {
    return (format->length + sc_strand_slack(format) + 1) / 2;
}

void sc_strands_write(const sc_strand_format *format, uint64_t block, const uint64_t *rows,
                      size_t count, uint8_t *letters, size_t stride) {
    uint64_t content[SC_STRAND_MAX_WORDS], words[SC_STRAND_MAX_WORDS] = {0};
    uint8_t strand[SC_STRAND_MAX_LENGTH + 32];
    for (size_t i = 0; i < count; i++) {
        sc_join_block_and_row(format, block, rows + i * sc_strand_row_words(format), content);
        uint64_t stream = format->seed;
        uint32_t crc = 0;
        for (size_t index = 0; index < format->segment_count; index++) {
            sc_segment_cut(&format->segments[index], content, words);
            stream = sc_segment_mask(format, index, stream, 0, words, words);
            crc = sc_segment_seal(format, index, crc, words);
            sc_segment_spell(&format->segments[index], words, strand);
        }
        memcpy(letters + i * stride, strand, format->length);
    }
}

/* Eight bases as 16 bits, from bytes that hold the first of them lowest. */
static uint64_t squeeze(uint64_t bytes) {
    bytes &= 0x0303030303030303;
    bytes = (bytes << 2 | bytes >> 8) & 0x000F000F000F000F;
    return bytes * 0x1000010000100001 >> 48;
}

/* Bases start … start + n - 1 of a strand, for 1 ≤ n ≤ 32, at the top of a word. */
static uint64_t gather(const uint8_t *head, bool flipped, size_t start, size_t n) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "the first base must be the low byte");
    uint64_t word = 0, bytes;
    size_t i = start;
    for (; i + 8 <= start + n; i += 8) {
        memcpy(&bytes, flipped ? head - 8 - i : head + i, 8);
        word = word << 16 | squeeze(flipped ? ~__builtin_bswap64(bytes) : bytes);
    }
    for (; i < start + n; i++)
        word = word << 2 | ((flipped ? ~*(head - 1 - i) : head[i]) & 3);
    return word << (64 - 2 * n);
}

uint64_t sc_strand_header(const sc_strand_format *format, const uint8_t *head, bool flipped) {
    uint64_t word = sc_mask_header(format, gather(head, flipped, 0, format->header_bases));
    return sc_top_bits(word << format->segments[0].salt_bits,
                       format->block_bits + format->address_bits);
}

static uint32_t residue_of(const sc_strand_format *format, const uint8_t *bases, bool flipped) {
    const uint32_t (*weight)[4] = format->weight[flipped];
    uint32_t sum = 0;
    for (size_t i = 0, length = format->length; i < length; i++)
        sum ^= weight[i][bases[i] & 3];
    return sum;
}

bool sc_strand_holds(const sc_strand_format *format, const uint8_t *bases, bool flipped) {
    return residue_of(format, bases, flipped) == format->residue;
}

void sc_strand_read(const sc_strand_format *format, const uint8_t *bases, bool flipped,
                    uint64_t *block, uint64_t *row) {
    const uint8_t *head = flipped ? bases + format->length : bases;
    uint64_t words[SC_STRAND_MAX_WORDS], stream = format->seed;
    sc_bit_writer writer = {row, 0, 0};
    for (size_t index = 0; index < format->segment_count; index++) {
        const sc_segment *segment = &format->segments[index];
        size_t filled = sc_segment_filled(segment), from = segment->salt_bits, i = 0;
        do
            words[i] = gather(head, flipped, segment->start / 2u + 32 * i,
                              sc_min(32, segment->size / 2u - 32 * i));
        while (64 * ++i < filled);
        stream = sc_mask_body(format, index, stream, words[0], words, words);
        if (index == 0) {
            words[0] = sc_mask_header(format, words[0]);
            *block = sc_top_bits(words[0] << from, format->block_bits);
            from += format->block_bits;
        }
        for (size_t to; from < filled; from = to) {
            to = sc_min(filled, from + 64);
            unsigned width = (unsigned)(to - from);
            sc_write_bits(&writer, sc_get_bits(words, from, width), width);
        }
    }
    sc_finish_word(&writer);
}

size_t sc_strand_locate(const sc_strand_format *format, const uint8_t *bases, size_t n,
                        bool *flipped) {
    size_t length = format->length, start = 0;
    if (n < length)
        return n;
    uint32_t residue = format->residue, forward = residue_of(format, bases, false);
    uint32_t backward = forward == residue ? 0 : residue_of(format, bases, true);
    for (; forward != residue && backward != residue; start++) {
        if (start + length == n)
            return n;
        unsigned leaving = bases[start] & 3, entering = bases[start + length] & 3;
        forward ^= format->weight[0][0][leaving];
        forward = times_x(format, times_x(format, forward)) ^ entering;
        backward = over_x(format, over_x(format, backward ^ (3 - leaving))) ^
                   format->weight[1][length - 1][entering];
    }
    *flipped = forward != residue;
    return start;
}

bool sc_strand_find(const sc_strand_format *format, const uint8_t *bases, size_t n, uint64_t *block,
                    uint64_t *row) {
    bool flipped;
    size_t start = sc_strand_locate(format, bases, n, &flipped);
    if (start == n)
        return false;
    if (sc_strand_check_is_short(format) && !flipped &&
        sc_strand_holds(format, bases + start, true))
        return false;
    sc_strand_read(format, bases + start, flipped, block, row);
    return true;
}
