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
    return (code->n - code->checks) * code->planes;
}

/* With G = g(x^planes) of degree R, entry [b][v] is v · x^(8b) · x^R mod G, flush left. */
static void fill_remainders(sc_bch *code, const uint8_t *generator) {
    const size_t words = code->syndrome_words;
    uint64_t overflow[MAX_SYNDROME_WORDS] = {0}, power[MAX_SYNDROME_WORDS + 1] = {0};
    for (size_t i = 1; i <= code->checks; i++)
        sc_xor_bits(overflow, i * code->planes - 1, 1, generator[i]);
    memcpy(power, overflow, words * sizeof *power);
    for (unsigned bit = 0; bit < 64; bit++) {
        uint64_t *table = code->remainders + bit / 8 * 256 * words;
        const size_t filled = words << bit % 8;
        for (size_t i = 0; i < filled; i++)
            table[filled + i] = table[i] ^ power[i % words];
        const uint64_t carry = -(power[0] >> 63);
        for (size_t w = 0; w < words; w++)
            power[w] = (power[w] << 1 | power[w + 1] >> 63) ^ (carry & overflow[w]);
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
    return (unsigned)sc_min(64, code->checks * code->planes - 64 * w);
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

static void fill_zero(const sc_bch *code, size_t j, sc_bch_zero *zero) {
    const sc_log_field *field = &code->field;
    uint32_t values[256] = {0};
    for (unsigned byte = 0; byte < 256; byte++) {
        values[byte] = sc_lf_scale(field, values[byte / 2], (uint32_t)j) ^ (byte & 1);
        zero->log[byte] = field->log[values[byte]];
    }
    zero->step = (uint32_t)(8 * (field->order - j) % field->order);
    zero->first = (uint32_t)((j * code->checks + zero->step) % field->order);
}

sc_status sc_bch_init(sc_bch *code, size_t n, size_t eps, size_t planes, unsigned m,
                      uint32_t modulus) {
    *code = (sc_bch){.n = n, .eps = eps, .planes = planes};
    if (sc_log_field_init(&code->field, 2, m, modulus) != SC_OK)
        return SC_NO_MEMORY;
    uint8_t generator[MAX_CHECKS + 1];
    code->checks = sc_bch_generator(&code->field, 1, 2 * eps, n, generator);
    code->row_words = (n * planes + 63) / 64;
    code->message_words = (message_bits(code) + 63) / 64;
    code->syndrome_words = (code->checks * planes + 63) / 64;
    if (code->checks == n) /* a row is its own syndrome */
        return SC_OK;
    code->remainders = sc_alloc_zeroed(8 * 256 * code->syndrome_words, sizeof *code->remainders);
    code->zeros = sc_alloc(eps, sizeof *code->zeros);
    if (!code->remainders || !code->zeros)
        return SC_NO_MEMORY;
    fill_remainders(code, generator);
    for (size_t k = 0; k < eps; k++)
        fill_zero(code, 2 * k + 1, &code->zeros[k]);
    if (eps && code->checks * planes <= 32 && code->row_words <= SHORT_WORDS) {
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
        if (code->planes == 1) {
            byte = syndrome[start / 64] >> (56 - start % 64) & 255;
        } else {
            for (size_t i = start; i < sc_min(start + 8, code->checks); i++)
                byte |= (unsigned)sc_get_bits(syndrome, i * code->planes + plane, 1) << (7 - i % 8);
        }
        any |= bytes[start / 8] = (uint8_t)byte;
    }
    return any;
}

/* sums[j - 1] is the syndrome at α^j, for j = 1 ... 2 eps. */
static void power_sums(const sc_bch *code, const uint8_t *bytes, uint32_t *sums) {
    const sc_log_field *field = &code->field;
    for (size_t k = 0; k < code->eps; k++) {
        const sc_bch_zero *zero = &code->zeros[k];
        uint32_t sum = 0, place = zero->first;
        for (size_t i = 0; i < (code->checks + 7) / 8; i++) {
            sum ^= field->power[zero->log[bytes[i]] + place];
            place = sc_lf_add_exponents(field, place, zero->step);
        }
        sums[2 * k] = sum;
        sums[2 * k + 1] = sc_lf_multiply(field, sums[k], sums[k]);
    }
}

/* Where every symbol is a check, the syndrome is the error. */
static bool is_light(const sc_bch *code, const uint64_t *row) {
    size_t weight = 0;
    for (size_t i = 0; i < code->n; i++)
        weight += sc_get_bits(row, i * code->planes, (unsigned)code->planes) != 0;
    return weight <= code->eps;
}

/* Flips the bits in error among the first `length` symbols of a row, and returns whether the
 * syndrome is that of at most eps symbols in error. */
static bool flip_errors(const sc_bch *code, const uint64_t *syndrome, size_t length,
                        uint64_t *row) {
    if (code->checks == code->n) {
        for (size_t w = 0; length && w < code->row_words; w++)
            row[w] ^= syndrome[w];
        return is_light(code, syndrome);
    }
    uint8_t bytes[MAX_CHECKS / 8];
    uint32_t sums[2 * SC_MAX_ERRORS], damaged[2 * SC_MAX_ERRORS];
    size_t damaged_count = 0;
    sc_errors errors;
    for (size_t plane = 0; plane < code->planes; plane++) {
        if (!plane_bytes(code, syndrome, plane, bytes))
            continue;
        power_sums(code, bytes, sums);
        if (!sc_locate_errors(&code->field, sums, code->eps, code->n, &errors))
            return false;
        const size_t known = damaged_count; /* symbols that earlier planes found damaged */
        for (size_t k = 0; k < errors.count; k++) {
            const size_t symbol = code->n - 1 - code->field.log[errors.roots[k]];
            if (symbol < length)
                sc_xor_bits(row, symbol * code->planes + plane, 1, 1);
            bool is_new = true;
            for (size_t i = 0; i < known; i++)
                is_new &= damaged[i] != symbol;
            damaged[damaged_count] = (uint32_t)symbol;
            damaged_count += is_new;
        }
        if (damaged_count > code->eps)
            return false;
    }
    return true;
}

static size_t division_work(const sc_bch *code) {
    return 8 * code->row_words * (code->syndrome_words + 1);
}

static size_t search_work(const sc_bch *code) {
    return division_work(code) + code->planes * code->checks * code->eps;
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
        ok[i] = flip_errors(code, syndromes + i * code->syndrome_words, code->n, rows);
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
        ok[i] = flip_errors(code, syndrome, code->n - code->checks, messages);
        if (!ok[i])
            memset(messages, 0, code->message_words * sizeof *messages);
        if (sc_should_stop_after(&spent, search_work(code)))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}
