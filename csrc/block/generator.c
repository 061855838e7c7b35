#include "generator.h"

/* The product of x - β over the conjugates β of α^exponent, highest coefficient first. Returns its
 * degree, or 0 if a conjugate has an exponent in first ... exponent - 1 and so was met before. */
static size_t new_minimal_polynomial(const sc_log_field *field, size_t q, size_t first,
                                     size_t exponent, uint32_t *minimal) {
    const size_t start = exponent % field->order;
    size_t degree = 0, conjugate = start;
    minimal[0] = 1;
    do {
        if ((conjugate + field->order - first) % field->order < exponent - first) {
            return 0;
        }
        const uint32_t constant = sc_lf_negate(field, field->power[conjugate]);
        minimal[++degree] = 0;
        for (size_t i = degree; i > 0; i--) {
            minimal[i] =
                sc_lf_add(field, minimal[i], sc_lf_multiply(field, minimal[i - 1], constant));
        }
        conjugate = conjugate * q % field->order;
    } while (conjugate != start);
    return degree;
}

size_t sc_bch_generator(const sc_log_field *field, size_t q, size_t first, size_t count,
                        size_t limit, uint32_t *generator) {
    size_t degree = 0;
    generator[0] = 1;
    for (size_t exponent = first; exponent < first + count; exponent++) {
        uint32_t minimal[SC_LOG_FIELD_MAX_DEGREE + 1];
        const size_t growth = new_minimal_polynomial(field, q, first, exponent, minimal);
        if (degree + growth >= limit) {
            return limit;
        }
        /* In place from the low end: coefficient i needs only the old ones at or before i. */
        for (size_t i = degree + growth; growth && i > 0; i--) {
            uint32_t sum = 0;
            for (size_t j = i > degree ? i - degree : 0; j <= growth && j <= i; j++) {
                sum = sc_lf_add(field, sum, sc_lf_multiply(field, minimal[j], generator[i - j]));
            }
            generator[i] = sum;
        }
        degree += growth;
    }
    return degree;
}
