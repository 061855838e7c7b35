#include "log_field.h"

#include <stdlib.h>

/* Steps through the powers of x: a shift register over GF(p). */
static void fill_powers(sc_log_field *field, uint32_t modulus) {
    const uint32_t p = field->p, m = field->m;
    uint32_t feedback[SC_LOG_FIELD_MAX_DEGREE];
    uint32_t digits[SC_LOG_FIELD_MAX_DEGREE] = {1};
    for (unsigned j = 0; j < m; j++, modulus /= p) {
        feedback[j] = (p - modulus % p) % p;
    }
    uint32_t element = 1;
    for (uint32_t i = 0; i < field->order; i++) {
        field->power[i] = field->power[i + field->order] = element;
        field->log[element] = i;
        const uint32_t top = digits[m - 1];
        element = 0;
        for (unsigned j = m; j--;) {
            digits[j] = ((j ? digits[j - 1] : 0) + top * feedback[j]) % p;
            element = element * p + digits[j];
        }
    }
    field->log[0] = 2 * field->order;
}

sc_status sc_log_field_init(sc_log_field *field, uint32_t p, unsigned m, uint32_t modulus) {
    size_t size = 1;
    for (unsigned j = 0; j < m; j++) {
        size *= p;
    }
    uint32_t *tables = sc_alloc_zeroed(8 * size, sizeof *tables);
    *field = (sc_log_field){.p = p, .m = m, .order = (uint32_t)size - 1, .log = tables};
    if (!tables) {
        return SC_NO_MEMORY;
    }
    field->quadratic = tables + size;
    field->power = tables + 2 * size;
    *(p == 2 ? &field->cubic : &field->zech) = tables + 6 * size;
    fill_powers(field, modulus);

    for (uint32_t i = 0; p != 2 && i < 2 * field->order; i++) {
        const uint32_t a = field->power[i];
        field->zech[i] = field->log[a % p == p - 1 ? a + 1 - p : a + 1];
    }
    for (uint32_t y = 0; y < size; y++) {
        const uint32_t square = sc_lf_multiply(field, y, y);
        field->quadratic[sc_lf_add(field, square, y)] = y;
        if (p == 2) {
            field->cubic[sc_lf_multiply(field, square, y) ^ y] = y;
        }
    }
    return SC_OK;
}

void sc_log_field_free(sc_log_field *field) {
    free(field->log);
    field->log = NULL;
}
