#include "bch.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "generator.h"
#include "locator.h"
#include "pace.h"

enum {
    SHORT_WORDS = 4, /* the tables for each byte of such a row fill the first cache */
    MAX_CHECKS = SC_MAX_ERRORS * SC_LOG_FIELD_MAX_DEGREE,
    MAX_SYNDROME_WORDS = MAX_CHECKS * 8 / 64
};

static size_t message_bits(const sc_bch *code) {
    return (code->shape.n - code->checks) * code->shape.symbol_bits;
}

/* The field element that each symbol stands for. */
static void fill_subfield(sc_bch *code, uint32_t *elements) {
    const sc_log_field *field = &code->field;
    code->subfield_step = field->order / ((1u << code->shape.field_bits) - 1);
    elements[0] = 0;
    for (unsigned symbol = 1; symbol < 1u << code->shape.field_bits; symbol++) {
        elements[symbol] =
            sc_lf_scale(field, elements[symbol / 2], code->subfield_step) ^ (symbol & 1);
        code->symbols[field->log[elements[symbol]] / code->subfield_step] = (uint8_t)symbol;
    }
}

static unsigned symbol_of(const sc_bch *code, uint32_t element) {
    return element ? code->symbols[code->field.log[element] / code->subfield_step] : 0;
}

static uint64_t *remainder_of_bit(const sc_bch *code, size_t bit) {
    return code->remainders + (bit / 8 * 256 + (1u << bit % 8)) * code->syndrome_words;
}

/* Entry [b][v] is the remainder, flush left, of the byte v, 8b bits above x^checks. */
static void fill_remainders(sc_bch *code, const uint32_t *generator) {
    const size_t words = code->syndrome_words;
    const unsigned width = (unsigned)code->shape.symbol_bits;
    for (unsigned bit = 0; bit < width; bit++)
        for (size_t i = 0; i < code->checks; i++) {
            const uint32_t scaled =
                sc_lf_scale(&code->field, generator[i + 1],
                            code->shape.field_bits > 1 ? bit * code->subfield_step : 0);
            sc_xor_bits(remainder_of_bit(code, bit), i * width, width,
                        code->shape.field_bits > 1 ? symbol_of(code, scaled) : scaled << bit);
        }
    /* Multiplying by x shifts out a symbol, whose bits come back as the remainders above. */
    for (unsigned bit = width; words && bit < 64; bit++) {
        const uint64_t *before = remainder_of_bit(code, bit - width);
        uint64_t *next = remainder_of_bit(code, bit);
        for (size_t w = 0; w < words; w++) {
            next[w] = before[w] << width | (w + 1 < words ? before[w + 1] >> (64 - width) : 0);
            for (unsigned k = 0; k < width; k++)
                next[w] ^= -(before[0] >> (64 - width + k) & 1) & remainder_of_bit(code, k)[w];
        }
    }
    for (unsigned bit = 0; bit < 64; bit++) {
        uint64_t *table = code->remainders + bit / 8 * 256 * words;
        const size_t filled = words << bit % 8;
        for (size_t i = words; i < filled; i++)
            table[filled + i] = table[i] ^ table[filled + i % words];
    }
}

/* Takes the next 64 bits of the dividend into the remainder, a byte to a table. */
static inline void divide_word(const uint64_t *restrict tables, size_t words, uint64_t word,
                               uint64_t *restrict remainder) {
    word ^= remainder[0];
    for (size_t w = 0; w < words; w++) {
        uint64_t sum = w + 1 < words ? remainder[w + 1] : 0;
        for (size_t b = 0; b < 8; b++)
            sum ^= tables[(256 * b + (word >> 8 * b & 255)) * words + w];
        remainder[w] = sum;
    }
}

/* The width of word w of a syndrome. */
static unsigned syndrome_width(const sc_bch *code, size_t w) {
    return (unsigned)sc_min(64, code->checks * code->shape.symbol_bits - 64 * w);
}

static inline void divide_as(const sc_bch *code, size_t words, const uint64_t *row,
                             uint64_t *restrict syndrome) {
    const size_t bits = message_bits(code), head = bits % 64;
    memset(syndrome, 0, words * sizeof *syndrome);
    if (head)
        divide_word(code->remainders, words, row[0] >> (64 - head), syndrome);
    for (size_t at = head; at < bits; at += 64)
        divide_word(code->remainders, words, sc_get_bits(row, at, 64), syndrome);
    for (size_t w = 0; w < words; w++) {
        const unsigned width = syndrome_width(code, w);
        syndrome[w] ^= sc_get_bits(row, bits + 64 * w, width) << (64 - width);
    }
}

/* The syndrome of a row of any length. One of a single word stays in a register. */
static void divide(const sc_bch *code, const uint64_t *row, uint64_t *syndrome) {
    if (code->syndrome_words == 1)
        divide_as(code, 1, row, syndrome);
    else if (code->syndrome_words)
        divide_as(code, code->syndrome_words, row, syndrome);
}

static void fill_by_byte(sc_bch *code) {
    for (size_t place = 0; place < 8 * code->row_words; place++) {
        uint32_t *table = code->by_byte + 256 * place;
        for (unsigned bit = 1; bit < 256; bit *= 2) {
            uint64_t row[SHORT_WORDS] = {0}, syndrome;
            ((uint8_t *)row)[place] = (uint8_t)bit;
            divide_as(code, 1, row, &syndrome);
            for (unsigned lower = 0; lower < bit; lower++)
                table[bit + lower] = table[lower] ^ (uint32_t)(syndrome >> 32);
        }
    }
}

static size_t zero_count(const sc_bch *code) {
    return code->shape.field_bits > 1 ? 2 * code->shape.eps : code->shape.eps;
}

static void fill_zero(const sc_bch *code, const uint32_t *elements, size_t k, sc_bch_zero *zero) {
    const sc_log_field *field = &code->field;
    const size_t bits = code->shape.field_bits;
    const size_t j = (code->shape.first + k * (bits > 1 ? code->shape.step : 2)) % field->order;
    uint32_t values[256] = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        values[byte] =
            sc_lf_scale(field, values[byte >> bits], (uint32_t)j) ^ elements[byte % (1u << bits)];
        zero->log[byte] = field->log[values[byte]];
    }
    zero->step = (uint32_t)(8 / bits * (field->order - j) % field->order);
    zero->first = (uint32_t)((j * code->checks + zero->step) % field->order);
}

sc_status sc_bch_init(sc_bch *code, sc_bch_shape shape, unsigned m, uint32_t modulus) {
    const size_t n = shape.n, eps = shape.eps, width = shape.symbol_bits;
    *code = (sc_bch){.shape = shape};
    if (sc_log_field_init(&code->field, 2, m, modulus) != SC_OK)
        return SC_NO_MEMORY;
    uint32_t generator[MAX_CHECKS + 1], elements[256];
    fill_subfield(code, elements);
    /* The two zeros of Hamming's code are conjugates. */
    code->checks = sc_bch_generator(&code->field, (size_t)1 << shape.field_bits, shape.first,
                                    shape.step == 1 ? 2 * eps : 1, n, generator);
    code->row_words = (n * width + 63) / 64;
    code->message_words = (message_bits(code) + 63) / 64;
    code->syndrome_words = (code->checks * width + 63) / 64;
    if (code->checks == n) /* a row is its own syndrome */
        return SC_OK;
    code->remainders = sc_alloc_zeroed(8 * 256 * code->syndrome_words, sizeof *code->remainders);
    code->zeros = sc_alloc(zero_count(code), sizeof *code->zeros);
    if (!code->remainders || !code->zeros)
        return SC_NO_MEMORY;
    fill_remainders(code, generator);
    for (size_t k = 0; k < zero_count(code); k++)
        fill_zero(code, elements, k, &code->zeros[k]);
    if (eps && code->checks * width <= 32 && code->row_words <= SHORT_WORDS) {
        if (!(code->by_byte = sc_alloc_zeroed(8 * code->row_words * 256, sizeof *code->by_byte)))
            return SC_NO_MEMORY;
        fill_by_byte(code);
    }
    return SC_OK;
}

void sc_bch_free(sc_bch *code) {
    sc_log_field_free(&code->field);
    free(code->remainders);
    free(code->by_byte);
    free(code->zeros);
    *code = (sc_bch){0};
}

/* The usual case: one look-up for each byte of the row, and none waits for another. */
static inline uint64_t short_syndrome(const sc_bch *code, const uint64_t *row) {
    const uint8_t *bytes = (const uint8_t *)row;
    const uint32_t *table = code->by_byte;
    uint32_t sum = 0;
    for (size_t w = 0; w < code->row_words; w++)
        for (size_t b = 0; b < 8; b++, table += 256)
            sum ^= table[*bytes++];
    return (uint64_t)sum << 32;
}

static inline void find_syndrome(const sc_bch *code, const uint64_t *row, uint64_t *syndrome) {
    if (code->by_byte)
        *syndrome = short_syndrome(code, row);
    else
        divide(code, row, syndrome);
}

/* Cuts one plane of a syndrome into bytes, the last flush left. Returns whether any bit is set. */
static bool plane_bytes(const sc_bch *code, const uint64_t *syndrome, size_t plane,
                        uint8_t *bytes) {
    unsigned any = 0;
    for (size_t start = 0; start < code->checks; start += 8) {
        unsigned byte = 0;
        if (code->shape.symbol_bits == 1) {
            byte = syndrome[start / 64] >> (56 - start % 64) & 255;
        } else {
            for (size_t i = start; i < sc_min(start + 8, code->checks); i++)
                byte |= (unsigned)sc_get_bits(syndrome, i * code->shape.symbol_bits + plane, 1)
                        << (7 - i % 8);
        }
        any |= bytes[start / 8] = (uint8_t)byte;
    }
    return any;
}

/* The value at one zero of the polynomial in these bytes. */
static inline uint32_t value_at(const sc_log_field *field, const sc_bch_zero *zero,
                                const uint8_t *bytes, size_t count) {
    uint32_t sum = 0, place = zero->first;
    for (size_t i = 0; i < count; i++) {
        sum ^= field->power[zero->log[bytes[i]] + place];
        place = sc_lf_add_exponents(field, place, zero->step);
    }
    return sum;
}

/* sums[j - 1] is one plane's syndrome at α^j, for j = 1 ... 2 eps. */
static void power_sums(const sc_bch *code, const uint8_t *bytes, uint32_t *sums) {
    for (size_t k = 0; k < code->shape.eps; k++) {
        sums[2 * k] = value_at(&code->field, &code->zeros[k], bytes, (code->checks + 7) / 8);
        sums[2 * k + 1] = sc_lf_multiply(&code->field, sums[k], sums[k]);
    }
}

/* Where every symbol is a check, the syndrome is the error. */
static bool is_light(const sc_bch *code, const uint64_t *row) {
    size_t weight = 0;
    for (size_t i = 0; i < code->shape.n; i++)
        weight +=
            sc_get_bits(row, i * code->shape.symbol_bits, (unsigned)code->shape.symbol_bits) != 0;
    return weight <= code->shape.eps;
}

static bool flip_symbol_errors(const sc_bch *code, const uint64_t *syndrome, size_t length,
                               uint64_t *row) {
    const sc_log_field *field = &code->field;
    const sc_bch_shape shape = code->shape;
    const size_t count = (code->checks * shape.symbol_bits + 7) / 8;
    uint8_t bytes[MAX_CHECKS], any = 0;
    for (size_t i = 0; i < count; i++)
        any |= bytes[i] = (uint8_t)(syndrome[i / 8] >> (56 - 8 * (i % 8)));
    if (!any)
        return true;
    uint32_t sums[2 * SC_MAX_ERRORS], values[SC_MAX_ERRORS];
    for (size_t k = 0; k < 2 * shape.eps; k++)
        sums[k] = value_at(field, &code->zeros[k], bytes, count);
    /* An error e at x^i has the root α^(i · step), and shows as the value e · α^(i · first). */
    sc_errors errors;
    if (!sc_locate_errors(field, sums, false, shape.eps, shape.n * shape.step, &errors))
        return false;
    sc_error_values(field, sums, 0, &errors, values);
    for (size_t k = 0; k < errors.count; k++) {
        const uint32_t i = field->log[errors.roots[k]] / (uint32_t)shape.step;
        const uint32_t error = sc_lf_scale(field, values[k], field->order - (shape.first ? i : 0));
        if (!error || field->log[error] % code->subfield_step)
            return false;
        if (shape.n - 1 - i < length)
            sc_xor_bits(row, (shape.n - 1 - i) * shape.symbol_bits, (unsigned)shape.symbol_bits,
                        symbol_of(code, error));
    }
    return true;
}

static bool flip_plane_errors(const sc_bch *code, const uint64_t *syndrome, size_t length,
                              uint64_t *row) {
    uint8_t bytes[MAX_CHECKS / 8];
    uint32_t sums[2 * SC_MAX_ERRORS], damaged[2 * SC_MAX_ERRORS];
    size_t damaged_count = 0;
    sc_errors errors;
    for (size_t plane = 0; plane < code->shape.symbol_bits; plane++) {
        if (!plane_bytes(code, syndrome, plane, bytes))
            continue;
        power_sums(code, bytes, sums);
        if (!sc_locate_errors(&code->field, sums, true, code->shape.eps, code->shape.n, &errors))
            return false;
        const size_t known = damaged_count; /* symbols that earlier planes found damaged */
        for (size_t k = 0; k < errors.count; k++) {
            const size_t symbol = code->shape.n - 1 - code->field.log[errors.roots[k]];
            if (symbol < length)
                sc_xor_bits(row, symbol * code->shape.symbol_bits + plane, 1, 1);
            bool is_new = true;
            for (size_t i = 0; i < known; i++)
                is_new &= damaged[i] != symbol;
            damaged[damaged_count] = (uint32_t)symbol;
            damaged_count += is_new;
        }
        if (damaged_count > code->shape.eps)
            return false;
    }
    return true;
}

/* Flips the bits in error among the first `length` symbols of a row, and returns whether the
 * syndrome is that of at most eps symbols in error. */
static inline bool flip_errors(const sc_bch *code, const uint64_t *syndrome, size_t length,
                               uint64_t *row) {
    if (code->checks == code->shape.n) {
        for (size_t w = 0; length && w < code->row_words; w++)
            row[w] ^= syndrome[w];
        return is_light(code, syndrome);
    }
    return code->shape.field_bits > 1 ? flip_symbol_errors(code, syndrome, length, row)
                                      : flip_plane_errors(code, syndrome, length, row);
}

static size_t division_work(const sc_bch *code) {
    return 8 * code->row_words * (code->syndrome_words + 1);
}

static size_t search_work(const sc_bch *code) {
    return division_work(code) + code->shape.symbol_bits * code->checks * code->shape.eps;
}

sc_status sc_bch_syndromes(const sc_bch *shared, const uint64_t *rows, size_t count,
                           uint64_t *syndromes) {
    const sc_bch copy = *shared, *code = &copy; /* no store can alias a local */
    for (size_t i = 0, spent = 0; i < count; i++) {
        find_syndrome(code, rows + i * code->row_words, syndromes + i * code->syndrome_words);
        if (sc_should_stop_after(&spent, division_work(code)))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

sc_status sc_bch_errors(const sc_bch *code, const uint64_t *syndromes, size_t count, uint64_t *rows,
                        uint8_t *ok) {
    memset(rows, 0, count * code->row_words * sizeof *rows);
    for (size_t i = 0, spent = 0; i < count; i++, rows += code->row_words) {
        ok[i] = flip_errors(code, syndromes + i * code->syndrome_words, code->shape.n, rows);
        if (!ok[i])
            memset(rows, 0, code->row_words * sizeof *rows);
        if (sc_should_stop_after(&spent, search_work(code)))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

/* Copies the message at the start of `source` to `words` words, padded with zeros. */
static void copy_message(const sc_bch *code, const uint64_t *source, uint64_t *target,
                         size_t words) {
    const size_t whole = message_bits(code) / 64, rest = message_bits(code) % 64;
    for (size_t w = 0; w < words; w++)
        target[w] = w < whole            ? source[w]
                    : w == whole && rest ? source[w] & ~(UINT64_MAX >> rest)
                                         : 0;
}

sc_status sc_bch_encode(const sc_bch *code, const uint64_t *messages, size_t count,
                        uint64_t *rows) {
    uint64_t checks[MAX_SYNDROME_WORDS];
    for (size_t i = 0, spent = 0; i < count;
         i++, messages += code->message_words, rows += code->row_words) {
        copy_message(code, messages, rows, code->row_words);
        find_syndrome(code, rows, checks);
        for (size_t w = 0; w < code->syndrome_words; w++) {
            const unsigned width = syndrome_width(code, w);
            sc_xor_bits(rows, message_bits(code) + 64 * w, width, checks[w] >> (64 - width));
        }
        if (sc_should_stop_after(&spent, division_work(code)))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

sc_status sc_bch_decode(const sc_bch *code, const uint64_t *rows, size_t count, uint64_t *messages,
                        uint8_t *ok) {
    uint64_t syndrome[MAX_SYNDROME_WORDS];
    for (size_t i = 0, spent = 0; i < count;
         i++, rows += code->row_words, messages += code->message_words) {
        find_syndrome(code, rows, syndrome);
        copy_message(code, rows, messages, code->message_words);
        ok[i] = flip_errors(code, syndrome, code->shape.n - code->checks, messages);
        if (!ok[i])
            memset(messages, 0, code->message_words * sizeof *messages);
        if (sc_should_stop_after(&spent, search_work(code)))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}
