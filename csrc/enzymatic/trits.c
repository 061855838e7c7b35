#include "trits.h"

sc_trit_field sc_trit_field_of(unsigned m, uint64_t modulus) {
    sc_trit_field field = {.m = m, .overflow = sc_trits_negate(sc_trits_of(modulus))};
    field.overflow.minus ^= UINT64_C(1) << m;
    for (unsigned bit = 0; bit + m <= 64; bit += m) {
        field.lowest_bits |= UINT64_C(1) << bit;
    }
    return field;
}

/* Each element becomes `scalar` times its own coefficient j. The integer products cannot carry. */
static sc_trits spread(const sc_trit_field *field, sc_trits a, unsigned j, sc_trits scalar) {
    const uint64_t plus = a.plus >> j & field->lowest_bits;
    const uint64_t minus = a.minus >> j & field->lowest_bits;
    return (sc_trits){plus * scalar.plus | minus * scalar.minus,
                      plus * scalar.minus | minus * scalar.plus};
}

sc_trits sc_trits_multiply(const sc_trit_field *field, sc_trits a, sc_trits scalar) {
    const uint64_t kept = (UINT64_C(1) << field->m) - 1;
    sc_trits sum = {0, 0};
    for (unsigned j = 0; j < field->m; j++) {
        sum = sc_trits_add(sum, spread(field, a, j, scalar));
        const sc_trits moved = {scalar.plus << 1 & kept, scalar.minus << 1 & kept};
        scalar = sc_trits_add(moved, spread(field, scalar, field->m - 1, field->overflow));
    }
    return sum;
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
