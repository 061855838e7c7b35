#include "transform.h"

#include "runtime.h"

void sc_ternary_basis_init(sc_ternary_basis *basis, sc_trit_field field, unsigned levels) {
    basis->field = field;
    basis->size[0] = 1;
    for (unsigned j = 0; j < levels; j++) {
        basis->size[j + 1] = 3 * basis->size[j];
        basis->value[0][j] = sc_trits_of(basis->size[j]);
    }
    sc_trits slope = sc_trits_of(1);
    sc_trits_prepare(&field, slope, &basis->slope[0]);
    for (unsigned k = 1; k < levels; k++) {
        /* W_k is a multiple of W^3 - W, with W = W_(k-1); the cube has no derivative. */
        sc_trits *value = basis->value[k];
        for (unsigned j = k; j < levels; j++) {
            const sc_trits w = basis->value[k - 1][j];
            value[j] =
                sc_trits_subtract(sc_trits_multiply(&field, sc_trits_multiply(&field, w, w), w), w);
        }
        const sc_trits scale = sc_trits_invert(&field, value[k]);
        for (unsigned j = k; j < levels; j++) {
            value[j] = sc_trits_multiply(&field, value[j], scale);
        }
        slope = sc_trits_negate(sc_trits_multiply(&field, slope, scale));
        sc_trits_prepare(&field, slope, &basis->slope[k]);
    }
}

/* W_k at a point that is a multiple of 3^(k+1), by linearity. */
static void prepare_twiddle(const sc_ternary_basis *basis, unsigned k, size_t point,
                            sc_trit_factor *twiddle) {
    sc_trits sum = {0, 0};
    point /= basis->size[k + 1];
    for (unsigned j = k + 1; point; j++, point /= 3) {
        for (size_t times = point % 3; times; times--) {
            sum = sc_trits_add(sum, basis->value[k][j]);
        }
    }
    sc_trits_prepare(&basis->field, sum, twiddle);
}

/* Polls once in 4,096 steps of a loop, and so never in the small blocks. */
static bool interrupted(size_t step) {
    return step % 4096 == 4095 && sc_should_stop();
}

static bool interrupted_at(unsigned levels) {
    return levels == 7 && sc_should_stop();
}

bool sc_ternary_evaluate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                         size_t first, const uint64_t *wanted, size_t count) {
    if (levels == 0 || (wanted && count == 0)) {
        return true;
    }
    const sc_trit_field *field = &basis->field;
    const size_t third = basis->size[levels - 1];
    sc_trit_factor c;
    prepare_twiddle(basis, levels - 1, first, &c);
    for (size_t i = 0; i < third; i++) {
        if (interrupted(i)) {
            return false;
        }
        /* Shift f0 + f1 y + f2 y^2 by c to g0 + g1 y + f2 y^2, and take y = 0, 1, 2. */
        const sc_trits f2 = data[i + 2 * third];
        const sc_trits t = sc_trits_scale(field, f2, &c);
        const sc_trits u = sc_trits_add(data[i + third], t);
        const sc_trits g0 = sc_trits_add(data[i], sc_trits_scale(field, u, &c));
        const sc_trits g1 = sc_trits_add(u, t), even = sc_trits_add(g0, f2);
        data[i] = g0;
        data[i + third] = sc_trits_add(even, g1);
        data[i + 2 * third] = sc_trits_subtract(even, g1);
    }
    for (size_t start = 0; start < 3 * third; start += third) {
        size_t inside = 0;
        while (wanted && inside < count && wanted[inside] < first + start + third) {
            inside++;
        }
        if (!sc_ternary_evaluate(basis, data + start, levels - 1, first + start, wanted, inside)) {
            return false;
        }
        wanted = wanted ? wanted + inside : NULL;
        count -= inside;
    }
    return !interrupted_at(levels);
}

bool sc_ternary_interpolate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                            size_t first, size_t end) {
    if (levels == 0 || first >= end) {
        return true;
    }
    const sc_trit_field *field = &basis->field;
    const size_t third = basis->size[levels - 1];
    for (size_t start = 0; start < 3 * third; start += third) {
        if (!sc_ternary_interpolate(basis, data + start, levels - 1, first + start, end)) {
            return false;
        }
    }
    sc_trit_factor c;
    prepare_twiddle(basis, levels - 1, first, &c);
    for (size_t i = 0; i < third; i++) {
        if (interrupted(i)) {
            return false;
        }
        const sc_trits g0 = data[i], at_one = data[i + third], at_two = data[i + 2 * third];
        const sc_trits f2 = sc_trits_negate(sc_trits_add(g0, sc_trits_add(at_one, at_two)));
        const sc_trits t = sc_trits_scale(field, f2, &c);
        const sc_trits u = sc_trits_subtract(sc_trits_subtract(at_two, at_one), t);
        data[i] = sc_trits_subtract(g0, sc_trits_scale(field, u, &c));
        data[i + third] = sc_trits_subtract(u, t);
        data[i + 2 * third] = f2;
    }
    return !interrupted_at(levels);
}

bool sc_ternary_differentiate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels) {
    if (levels == 0) {
        *data = (sc_trits){0, 0};
        return true;
    }
    /* (f0 + f1 W + f2 W^2)' = (f0' + W' f1) + (f1' - W' f2) W + f2' W^2. */
    const size_t third = basis->size[levels - 1];
    for (size_t part = 0; part < 3; part++, data += third) {
        if (!sc_ternary_differentiate(basis, data, levels - 1)) {
            return false;
        }
        for (size_t i = 0; part < 2 && i < third; i++) {
            if (interrupted(i)) {
                return false;
            }
            const sc_trits term =
                sc_trits_scale(&basis->field, data[i + third], &basis->slope[levels - 1]);
            data[i] = sc_trits_add(data[i], part ? sc_trits_negate(term) : term);
        }
    }
    return !interrupted_at(levels);
}
