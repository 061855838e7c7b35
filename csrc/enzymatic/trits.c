#include "trits.h"

sc_trit_field sc_trit_field_of(unsigned m, uint64_t modulus) {
    sc_trit_field field = {.m = m, .overflow = sc_trits_negate(sc_trits_of(modulus))};
    field.overflow.minus ^= UINT64_C(1) << m;
    for (unsigned bit = 0; bit + m <= 64; bit += m) {
        field.lowest_bits |= UINT64_C(1) << bit;
    }
    return field;
}

sc_trits sc_trits_invert(const sc_trit_field *field, sc_trits scalar) {
    /* The power 3^m - 2, whose base-3 digits are 2 ... 2 1. */
    sc_trits inverse = scalar, power = sc_trits_multiply(field, scalar, scalar);
    for (unsigned j = 1; j < field->m; j++) {
        power = sc_trits_multiply(field, sc_trits_multiply(field, power, power), power);
        inverse = sc_trits_multiply(field, inverse, power);
    }
    return inverse;
}
