/* Reed-Solomon codes: the words v with Σ_a v(a) · a^j = 0 for j < checks.
 * Encoding is decoding with the check positions erased.
 *
 * With the erased points' locator Λ = Π (x - a), the series Λ · Σ v(a) / (x - a) has a polynomial
 * part Ω and a fractional part. If nothing else is wrong, the fractional part vanishes as far as
 * the checks reach, and the word is off by Ω(a) / Λ'(a) at each erased point. If it does not, its
 * coefficients, the residual, are power sums over the other wrong points.
 *
 * Two methods compute these, with the same results:
 *
 *   direct  The syndrome is the power sums. O(checks) a symbol, and O(checks²) to solve.
 *   FFT     The syndrome is power_sums.h's, u, for K = 2^k >= checks. By Lagrange's formula,
 *           s_k' · u / s_k is that series up to its term in x^-K, and in the novel basis, dividing
 *           by s_k is taking the upper half. O(log checks) for each point of the domain, or
 *           O(log² checks) a symbol, and O(checks log² checks) to solve. */
#ifndef SC_REED_SOLOMON_H
#define SC_REED_SOLOMON_H

#include "bits.h"
#include "field.h"

/* Needs checks >= 1; for the FFT, 2K <= 2^m. */
typedef struct {
    const sc_field *field;
    size_t checks;
    bool fft;
} sc_rs;

/* Whether the FFT is possible and faster, for words that use `occupied` of the first `points`. */
bool sc_rs_prefers_fft(unsigned m, size_t checks, double points, size_t occupied);

static inline size_t sc_rs_syndrome_size(const sc_rs *code) {
    return code->fft ? (size_t)1 << sc_ceil_log2(code->checks) : code->checks;
}

/* The syndrome of the word with these values at these ascending points, and zero elsewhere. NULL
 * points mean first, first + 1, and so on. Syndromes add. */
sc_status sc_rs_syndrome(const sc_rs *code, const uint64_t *points, uint64_t first,
                         const uint64_t *values, size_t n, uint64_t *syndrome);

/* What depends on the erased points alone, and so serves every word that shares them. */
typedef struct {
    const uint64_t *points; /* ascending */
    size_t count;           /* at most `checks` */
    uint64_t *locator;      /* room for twice the syndrome's size */
    uint64_t *weights;      /* room for `count`: 1 / Λ'(a), rescaled for the method */
} sc_erasures;

/* Fills the locator and the weights. */
sc_status sc_rs_prepare(const sc_rs *code, const sc_erasures *erased);

/* If the erased points explain the syndrome, the value to add at each. If not, SC_FAILED, with the
 * checks - count power sums in `residual`. */
sc_status sc_rs_solve(const sc_rs *code, const sc_erasures *erased, const uint64_t *syndrome,
                      uint64_t *values, uint64_t *residual);

/* The ascending points below 2^domain, at most count / 2, that these power sums come from. */
sc_status sc_locate(const sc_field *field, const uint64_t *sums, size_t count, unsigned domain,
                    uint64_t *points, size_t *found);

#endif
