#include "locator.h"

#include "roots.h"

/* The shortest recurrence of the sums, if its length is at most eps. */
static bool berlekamp_massey(const sc_log_field *field, const uint32_t *sums, bool binary,
                             size_t eps, sc_errors *errors) {
    /* For a binary word every second discrepancy is zero. */
    const size_t stride = binary ? 2 : 1;
    uint32_t *current = errors->locator;
    uint32_t previous[SC_MAX_ERRORS + 1]; /* `current` before it last grew */
    uint32_t previous_discrepancy = 1;
    size_t length = 0, previous_length = 0, shift = 1;
    current[0] = previous[0] = 1;

    for (size_t step = 0; step < 2 * eps; step += stride, shift += stride) {
        uint32_t discrepancy = sums[step];
        for (size_t i = 1; i <= length; i++) {
            discrepancy =
                sc_lf_add(field, discrepancy, sc_lf_multiply(field, current[i], sums[step - i]));
        }
        if (discrepancy == 0) {
            continue;
        }
        const uint32_t factor =
            sc_lf_negate(field, sc_lf_divide(field, discrepancy, previous_discrepancy));
        if (2 * length > step) {
            for (size_t i = 0; i <= previous_length; i++) {
                current[i + shift] = sc_lf_add(field, current[i + shift],
                                               sc_lf_multiply(field, factor, previous[i]));
            }
            continue;
        }
        const size_t grown = previous_length + shift;
        if (grown > eps) {
            return false;
        }
        /* From the top down, so that previous[i] is free once it has been read at i + shift. */
        for (size_t i = grown; i > 0; i--) {
            const uint32_t old = i <= length ? current[i] : 0;
            const uint32_t term = i >= shift ? previous[i - shift] : 0;
            current[i] = sc_lf_add(field, old, sc_lf_multiply(field, factor, term));
            previous[i] = old;
        }
        previous_length = length;
        previous_discrepancy = discrepancy;
        length = grown;
        shift = 0;
    }
    errors->count = length;
    return true;
}

bool sc_locate_errors(const sc_log_field *field, const uint32_t *sums, bool binary, size_t eps,
                      size_t n, sc_errors *errors) {
    return berlekamp_massey(field, sums, binary, eps, errors) &&
           sc_lf_roots(field, errors->locator, errors->count, n, errors->roots);
}

void sc_error_values(const sc_log_field *field, const uint32_t *sums, size_t first,
                     const sc_errors *errors, uint32_t *values) {
    /* With Q = locator / (x - X), which vanishes at the other roots, Σ Q_j · sums[j] is
     * value · X^first · Q(X). */
    const size_t count = errors->count;
    for (size_t k = 0; k < count; k++) {
        const uint32_t exponent = field->log[errors->roots[k]];
        uint32_t coefficient = 0, weighted = 0, at_root = 0;
        for (size_t i = 0; i < count; i++) {
            coefficient =
                sc_lf_add(field, errors->locator[i], sc_lf_scale(field, coefficient, exponent));
            weighted =
                sc_lf_add(field, weighted, sc_lf_multiply(field, coefficient, sums[count - 1 - i]));
            at_root = sc_lf_add(field, coefficient, sc_lf_scale(field, at_root, exponent));
        }
        values[k] =
            sc_lf_divide(field, weighted, sc_lf_scale(field, at_root, first ? exponent : 0));
    }
}
