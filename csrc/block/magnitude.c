#include "magnitude.h"

#include <stdlib.h>
#include <string.h>

#include "generator.h"
#include "locator.h"
#include "pace.h"

/* Remainders are summed in 16-bit lanes, reduced once a block. With 2 eps <= 256 zeros of at most
 * m conjugates each, and p^(m-1) < 2^16, (block + 1) · (p - 1) stays below 2^16. */
enum {
    LANES = 8,
    LEAST_BLOCK = 256,
    MAX_CHECKS = 2 * SC_MAGNITUDE_MAX_ERRORS * SC_LOG_FIELD_MAX_DEGREE
};
typedef uint16_t vector __attribute__((vector_size(2 * LANES)));

static void fill_remainders(sc_magnitude *code, const uint32_t *generator) {
    const uint32_t p = code->field.p;
    uint8_t power[MAX_CHECKS + 1] = {0}; /* -x^checks mod g, then times x for each place */
    for (size_t i = 0; i < code->checks; i++)
        power[i] = (uint8_t)generator[i + 1];
    for (size_t j = code->block; j--;) {
        for (uint32_t v = 0; v < p; v++)
            for (size_t i = 0; i < code->checks; i++)
                code->remainders[(j * p + v) * code->lanes + i] = (uint16_t)(v * power[i] % p);
        const uint32_t carry = p - power[0];
        for (size_t i = 0; i < code->checks; i++)
            power[i] = (uint8_t)((power[i + 1] + carry * generator[i + 1]) % p);
    }
}

sc_status sc_magnitude_init(sc_magnitude *code, sc_magnitude_shape shape, unsigned p, unsigned m,
                            uint32_t modulus) {
    *code = (sc_magnitude){.shape = shape};
    if (sc_log_field_init(&code->field, p, m, modulus) != SC_OK)
        return SC_NO_MEMORY;
    uint32_t generator[MAX_CHECKS + 1];
    code->checks =
        sc_bch_generator(&code->field, p, shape.first_zero, 2 * shape.eps, shape.n, generator);
    code->lanes = (code->checks + LANES - 1) / LANES * LANES;
    code->block = sc_min(shape.n - code->checks, sc_max(code->checks, LEAST_BLOCK));
    code->remainders = sc_alloc_zeroed(code->block * p * code->lanes, sizeof *code->remainders);
    if (!code->remainders)
        return SC_NO_MEMORY;
    if (code->block)
        fill_remainders(code, generator);
    for (unsigned i = 0; i < sizeof code->residues; i++)
        code->residues[i] = (uint8_t)((i + p - shape.k_minus) % p);
    return SC_OK;
}

void sc_magnitude_free(sc_magnitude *code) {
    sc_log_field_free(&code->field);
    free(code->remainders);
    code->remainders = NULL;
}

/* a / p, exact for a < 2^16. */
static inline uint32_t quotient(uint32_t a, uint64_t reciprocal) {
    return (uint32_t)(a * reciprocal >> 32);
}

static uint64_t reciprocal_of(uint32_t p) {
    return UINT32_MAX / p + UINT64_C(1);
}

/* The check residues that belong to the first n - checks, which this overwrites. */
static void find_checks(const sc_magnitude *code, uint8_t *restrict residues,
                        uint8_t *restrict checks) {
    const uint32_t p = code->field.p;
    const uint64_t reciprocal = reciprocal_of(p);
    memset(checks, 0, code->lanes);
    for (size_t left = code->shape.n - code->checks; left;) {
        const size_t size = (left - 1) % code->block + 1; /* only the first block is short */
        for (size_t lane = 0; lane < code->lanes; lane += LANES) {
            const uint16_t *table =
                code->remainders + (code->block - size) * p * code->lanes + lane;
            vector sum = {0}, term;
            for (size_t j = 0; j < size; j++, table += p * code->lanes) {
                memcpy(&term, table + residues[j] * code->lanes, sizeof term);
                sum += term;
            }
            for (size_t i = 0; i < LANES; i++)
                checks[lane + i] = (uint8_t)(sum[i] - p * quotient(sum[i], reciprocal));
        }
        residues += size;
        left -= size;
        /* The remainder so far, which is minus these checks, lines up with the next symbols. */
        for (size_t i = 0; left && i < code->checks; i++)
            residues[i] = (uint8_t)((residues[i] + p - checks[i]) % p);
    }
}

static size_t word_work(const sc_magnitude *code) {
    return code->shape.n * (code->lanes + 1);
}

sc_status sc_magnitude_encode(const sc_magnitude *code, uint8_t *words, size_t count) {
    const size_t n = code->shape.n, free_symbols = n - code->checks;
    const uint8_t *residue_of = code->residues + code->shape.k_minus;
    uint8_t checks[MAX_CHECKS], *residues = sc_alloc(n, 1);
    sc_status status = residues ? SC_OK : SC_NO_MEMORY;
    for (size_t spent = 0; count && status == SC_OK; count--, words += n) {
        for (size_t i = 0; i < free_symbols; i++)
            residues[i] = residue_of[words[i]];
        find_checks(code, residues, checks);
        for (size_t i = 0; i < code->checks; i++)
            words[free_symbols + i] =
                (uint8_t)(code->field.p * words[free_symbols + i] + checks[i]);
        if (sc_should_stop_after(&spent, word_work(code)))
            status = SC_INTERRUPTED;
    }
    free(residues);
    return status;
}

/* The residues' remainder modulo g, highest coefficient first. Returns whether it is nonzero. */
static bool find_syndrome(const sc_magnitude *code, uint8_t *restrict residues,
                          uint8_t *restrict syndrome) {
    const uint8_t p = (uint8_t)code->field.p, *received = residues + code->shape.n - code->checks;
    uint8_t any = 0;
    find_checks(code, residues, syndrome);
    for (size_t i = 0; i < code->checks; i++)
        any |= syndrome[i] =
            (uint8_t)(received[i] - syndrome[i] + (received[i] < syndrome[i] ? p : 0));
    return any;
}

/* The syndrome's values at the zeros of g, by Horner's rule. */
static void power_sums(const sc_magnitude *code, const uint8_t *syndrome, uint32_t *sums) {
    const sc_log_field *field = &code->field;
    const size_t count = 2 * code->shape.eps;
    memset(sums, 0, count * sizeof *sums);
    for (size_t i = 0; i < code->checks; i++)
        for (size_t j = 0; j < count; j++) {
            const uint32_t shifted =
                sc_lf_scale(field, sums[j], (uint32_t)(code->shape.first_zero + j));
            sums[j] = sc_lf_add(field, shifted, syndrome[i]);
        }
}

/* Takes from an entry the one error of limited magnitude that has this nonzero residue. */
static bool undo_error(const sc_magnitude *code, uint32_t residue, int16_t *entry) {
    const uint32_t p = code->field.p;
    if (residue >= p || (residue > code->shape.k_plus && p - residue > code->shape.k_minus))
        return false;
    *entry = (int16_t)(*entry - (int)residue + (residue > code->shape.k_plus ? (int)p : 0));
    return true;
}

static bool undo_errors(const sc_magnitude *code, const uint8_t *syndrome, int16_t *word) {
    const size_t n = code->shape.n;
    if (code->checks == n) { /* every residue was sent as zero */
        size_t weight = 0;
        for (size_t i = 0; i < n; i++)
            if (syndrome[i] &&
                (++weight > code->shape.eps || !undo_error(code, syndrome[i], &word[i])))
                return false;
        return true;
    }
    uint32_t sums[2 * SC_MAGNITUDE_MAX_ERRORS], values[SC_MAGNITUDE_MAX_ERRORS];
    sc_errors errors;
    power_sums(code, syndrome, sums);
    if (!sc_locate_errors(&code->field, sums, code->field.p == 2, code->shape.eps, n, &errors))
        return false;
    sc_error_values(&code->field, sums, code->shape.first_zero, &errors, values);
    for (size_t k = 0; k < errors.count; k++)
        if (!undo_error(code, values[k], &word[n - 1 - code->field.log[errors.roots[k]]]))
            return false;
    return true;
}

static bool all_within(const int16_t *word, size_t n, int low, int high) {
    int16_t least = 0, most = 0;
    for (size_t i = 0; i < n; i++) {
        least = word[i] < least ? word[i] : least;
        most = word[i] > most ? word[i] : most;
    }
    return low <= least && most <= high;
}

/* `word` is a copy, which this corrects. `digits` holds the residues for a while. */
static bool decode_word(const sc_magnitude *code, int16_t *restrict word,
                        uint8_t *restrict digits) {
    const sc_magnitude_shape shape = code->shape;
    const size_t free_symbols = shape.n - code->checks;
    if (!all_within(word, shape.n, -(int)shape.k_minus, (int)(shape.q - 1 + shape.k_plus)))
        return false;
    const uint8_t *residue_of = code->residues + shape.k_minus;
    for (size_t i = 0; i < shape.n; i++)
        digits[i] = residue_of[word[i]];
    uint8_t syndrome[MAX_CHECKS];
    if (find_syndrome(code, digits, syndrome) && !undo_errors(code, syndrome, word))
        return false;

    const uint64_t reciprocal = reciprocal_of(code->field.p);
    const int check_limit = (int)(shape.q - shape.q % code->field.p);
    if (!all_within(word, free_symbols, 0, (int)shape.q - 1) ||
        !all_within(word + free_symbols, code->checks, 0, check_limit - 1))
        return false;
    for (size_t i = 0; i < free_symbols; i++)
        digits[i] = (uint8_t)word[i];
    for (size_t i = free_symbols; i < shape.n; i++)
        digits[i] = (uint8_t)quotient((uint32_t)word[i], reciprocal);
    return true;
}

sc_status sc_magnitude_decode(const sc_magnitude *code, const int16_t *symbols,
                              const int64_t *offsets, size_t count, uint8_t *digits, uint8_t *ok) {
    const size_t n = code->shape.n;
    int16_t *word = sc_alloc(n, sizeof *word);
    sc_status status = word ? SC_OK : SC_NO_MEMORY;
    for (size_t i = 0, spent = 0; i < count && status == SC_OK; i++, digits += n) {
        ok[i] = (size_t)(offsets[i + 1] - offsets[i]) == n &&
                decode_word(code, memcpy(word, symbols + offsets[i], n * sizeof *word), digits);
        if (!ok[i])
            memset(digits, 0, n);
        if (sc_should_stop_after(&spent, word_work(code)))
            status = SC_INTERRUPTED;
    }
    free(word);
    return status;
}
