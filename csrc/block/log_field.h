/* Small fields GF(p^m) by tables of logarithms, for the BCH codes of single strands.
 *
 * An element is the integer whose base-p digits are its coefficients, so GF(p) is 0 ... p - 1.
 * The generator α is the class of x. Zero has the logarithm 2 · order, and the table of powers
 * holds zeros from there on, so products need no branch. */
#ifndef SC_BLOCK_LOG_FIELD_H
#define SC_BLOCK_LOG_FIELD_H

#include <stdint.h>

#include "runtime.h"

#define SC_LOG_FIELD_MAX_DEGREE 18

typedef struct {
    uint32_t p, m;
    uint32_t order;      /* p^m - 1 */
    uint32_t *log;       /* by element */
    uint32_t *power;     /* α^i for i < 2 · order, then zeros up to 4 · order */
    uint32_t *zech;      /* odd p: log(1 + α^i) for i < 2 · order */
    uint32_t *quadratic; /* by c: a root of y^2 + y = c, if there is one */
    uint32_t *cubic;     /* p = 2, by c: a root of y^3 + y = c, if there is one */
} sc_log_field;

/* `modulus` is a primitive polynomial of degree m <= 18, written like an element.
 * Takes 32 bytes an element. Call sc_log_field_free whatever the status. */
sc_status sc_log_field_init(sc_log_field *field, uint32_t p, unsigned m, uint32_t modulus);
void sc_log_field_free(sc_log_field *field);

/* a · α^exponent, for exponent <= order. */
static inline uint32_t sc_lf_scale(const sc_log_field *field, uint32_t a, uint32_t exponent) {
    return field->power[field->log[a] + exponent];
}

static inline uint32_t sc_lf_multiply(const sc_log_field *field, uint32_t a, uint32_t b) {
    return field->power[field->log[a] + field->log[b]];
}

/* Needs b != 0. */
static inline uint32_t sc_lf_divide(const sc_log_field *field, uint32_t a, uint32_t b) {
    return sc_lf_scale(field, a, field->order - field->log[b]);
}

static inline uint32_t sc_lf_negate(const sc_log_field *field, uint32_t a) {
    return field->p == 2 ? a : sc_lf_scale(field, a, field->order / 2);
}

static inline uint32_t sc_lf_add(const sc_log_field *field, uint32_t a, uint32_t b) {
    if (field->p == 2 || a == 0 || b == 0) {
        return a ^ b;
    }
    return sc_lf_scale(field, a, field->zech[field->log[b] + field->order - field->log[a]]);
}

/* (a + b) mod order, for exponents with a + b < 2 · order. */
static inline uint32_t sc_lf_add_exponents(const sc_log_field *field, uint32_t a, uint32_t b) {
    return a + b >= field->order ? a + b - field->order : a + b;
}

#endif
