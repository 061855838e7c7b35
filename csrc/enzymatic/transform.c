#include "transform.h"

#include "lanes.h"
#include "runtime.h"

/* Smaller blocks do not fill the lanes, so no part of one is worth skipping. */
enum { WHOLE_LEVELS = 3, POLL_STEPS = 1 << 12 };

void sc_ternary_basis_init(sc_ternary_basis *basis, sc_trit_field field, unsigned levels) {
    *basis = (sc_ternary_basis){field, .size = {1}, .slope = {sc_trits_of(1)}};
    for (unsigned j = 0; j < SC_TERNARY_MAX_LEVELS; j++)
        basis->size[j + 1] = 3 * basis->size[j];
    for (unsigned j = 0; j < levels; j++)
        basis->value[0][j] = sc_trits_of(basis->size[j]);
    for (unsigned k = 1; k < levels; k++) {
        /* W_k is a multiple of W^3 - W, with W = W_(k-1); the cube has no derivative. */
        sc_trits *value = basis->value[k];
        for (unsigned j = k; j < levels; j++) {
            const sc_trits w = basis->value[k - 1][j];
            value[j] =
                sc_trits_subtract(sc_trits_multiply(&field, sc_trits_multiply(&field, w, w), w), w);
        }
        const sc_trits scale = sc_trits_invert(&field, value[k]);
        for (unsigned j = k; j < levels; j++)
            value[j] = sc_trits_multiply(&field, value[j], scale);
        basis->slope[k] = sc_trits_negate(sc_trits_multiply(&field, basis->slope[k - 1], scale));
    }
    for (unsigned k = 0; k < SC_TERNARY_LEAF_LEVELS; k++)
        for (size_t g = 0, groups = basis->size[SC_TERNARY_LEAF_LEVELS - k - 1]; g < groups; g++)
            basis->twiddles[groups + g] = sc_ternary_subspace(basis, k, g * basis->size[k + 1]);
}

sc_trits sc_ternary_subspace(const sc_ternary_basis *basis, unsigned k, size_t point) {
    sc_trits sum = {0, 0};
    for (unsigned j = 0; point; j++, point /= 3)
        for (size_t times = point % 3; times; times--)
            sum = sc_trits_add(sum, basis->value[k][j]);
    return sum;
}

static bool interrupted(size_t step) {
    return step % POLL_STEPS == POLL_STEPS - SC_LANES && sc_should_stop();
}

/* Shift f0 + f1 y + f2 y^2 by c to g0 + g1 y + f2 y^2, and take y = 0, 1, 2. */
SC_LANE_INLINE void split(const sc_trit_field *field, const sc_lane_factor *c, sc_lanes *f) {
    const sc_lanes t = sc_lanes_scale(field, f[2], c), u = sc_lanes_add(f[1], t);
    const sc_lanes g0 = sc_lanes_add(f[0], sc_lanes_scale(field, u, c));
    const sc_lanes g1 = sc_lanes_add(u, t), even = sc_lanes_add(g0, f[2]);
    f[0] = g0, f[1] = sc_lanes_add(even, g1), f[2] = sc_lanes_subtract(even, g1);
}

SC_LANE_INLINE void merge(const sc_trit_field *field, const sc_lane_factor *c, sc_lanes *at) {
    const sc_lanes f2 = sc_lanes_negate(sc_lanes_add(at[0], sc_lanes_add(at[1], at[2])));
    const sc_lanes t = sc_lanes_scale(field, f2, c);
    const sc_lanes u = sc_lanes_subtract(sc_lanes_subtract(at[2], at[1]), t);
    at[0] = sc_lanes_subtract(at[0], sc_lanes_scale(field, u, c));
    at[1] = sc_lanes_subtract(u, t), at[2] = f2;
}

/* Level k over 3^span entries, which are one group or lie within a leaf. Spare lanes repeat the
 * last butterfly. */
SC_BIT_TWIDDLING static bool run_level(const sc_ternary_basis *basis, bool inverse, sc_trits *data,
                                       unsigned k, unsigned span, size_t first) {
    const sc_trit_field field = basis->field;
    const size_t third = basis->size[k], count = basis->size[span - 1];
    const sc_trits offset = sc_ternary_subspace(basis, k, first), *twiddles = basis->twiddles;
    twiddles += k < SC_TERNARY_LEAF_LEVELS ? basis->size[SC_TERNARY_LEAF_LEVELS - k - 1] : 0;
    sc_lane_factor factor;
    for (size_t done = 0, g = 0, i = 0, prepared = SIZE_MAX; done < count; done += SC_LANES) {
        size_t at[SC_LANES], groups[SC_LANES];
        for (size_t lane = 0; lane < SC_LANES; lane++) {
            at[lane] = 3 * third * g + i, groups[lane] = g;
            if (done + lane + 1 < count && ++i == third)
                g++, i = 0;
        }
        if (groups[SC_LANES - 1] != prepared) {
            sc_trits c[SC_LANES];
            for (size_t lane = 0; lane < SC_LANES; lane++)
                c[lane] = sc_trits_repeat(&field, sc_trits_add(twiddles[groups[lane]], offset));
            sc_lanes_prepare(&field, sc_lanes_of(c[0], c[1], c[2], c[3]), &factor);
            prepared = groups[0];
        }
        sc_lanes parts[3];
        for (size_t part = 0; part < 3; part++)
            parts[part] = sc_lanes_gather(data + part * third, at);
        if (inverse)
            merge(&field, &factor, parts);
        else
            split(&field, &factor, parts);
        for (size_t part = 0; part < 3; part++)
            sc_lanes_scatter(data + part * third, at, parts[part]);
        if (interrupted(done))
            return false;
    }
    return span != SC_TERNARY_LEAF_LEVELS || !sc_should_stop();
}

bool sc_ternary_evaluate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                         size_t first, const uint64_t *wanted, size_t count) {
    if (wanted && !count)
        return true;
    const bool dense = !wanted || 9 * count >= basis->size[levels];
    if (levels <= (dense ? SC_TERNARY_LEAF_LEVELS : WHOLE_LEVELS)) {
        for (unsigned k = levels; k--;)
            if (!run_level(basis, false, data, k, levels, first))
                return false;
        return true;
    }
    const size_t third = basis->size[levels - 1];
    if (!run_level(basis, false, data, levels - 1, levels, first))
        return false;
    for (size_t start = 0; start < 3 * third; start += third) {
        size_t inside = 0;
        while (wanted && inside < count && wanted[inside] < first + start + third)
            inside++;
        if (!sc_ternary_evaluate(basis, data + start, levels - 1, first + start, wanted, inside))
            return false;
        wanted = wanted ? wanted + inside : NULL;
        count -= inside;
    }
    return true;
}

bool sc_ternary_interpolate(const sc_ternary_basis *basis, sc_trits *data, unsigned levels,
                            unsigned span, size_t first, size_t end) {
    if (first >= end)
        return true;
    if (span <= SC_TERNARY_LEAF_LEVELS) {
        for (unsigned k = 0; k < levels; k++)
            if (!run_level(basis, true, data, k, span, first))
                return false;
        return true;
    }
    const size_t third = basis->size[span - 1];
    for (size_t start = 0; start < 3 * third; start += third)
        if (!sc_ternary_interpolate(basis, data + start, span - 1, span - 1, first + start, end))
            return false;
    return run_level(basis, true, data, span - 1, span, first);
}

/* (f0 + f1 W + f2 W^2)' = (f0' + W' f1) + (f1' - W' f2) W + f2' W^2. So coefficient i gains
 * ± W_k' times coefficient i + 3^k, for each of its digits k that is not 2. Those all lie above it,
 * so the entries are replaced in ascending order. */
SC_BIT_TWIDDLING bool sc_ternary_differentiate(const sc_ternary_basis *basis, sc_trits *data,
                                               unsigned levels) {
    const sc_trit_field field = basis->field;
    const size_t size = basis->size[levels];
    sc_lane_factor slopes[SC_TERNARY_MAX_LEVELS];
    for (unsigned k = 0; k < levels; k++) {
        const sc_trits c = sc_trits_repeat(&field, basis->slope[k]);
        sc_lanes_prepare(&field, sc_lanes_of(c, c, c, c), &slopes[k]);
    }
    for (size_t i = 0; i < size; i += SC_LANES) {
        size_t at[SC_LANES], digits[SC_LANES];
        for (size_t lane = 0; lane < SC_LANES; lane++)
            digits[lane] = at[lane] = sc_min(i + lane, size - 1);
        sc_lanes sum = {{0}, {0}};
        for (unsigned k = 0; k < levels; k++) {
            sc_trits terms[SC_LANES] = {{0, 0}};
            bool any = false;
            for (size_t lane = 0; lane < SC_LANES; digits[lane++] /= 3) {
                if (digits[lane] % 3 == 2)
                    continue;
                const sc_trits above = data[at[lane] + basis->size[k]];
                terms[lane] = digits[lane] % 3 ? sc_trits_negate(above) : above, any = true;
            }
            const sc_lanes all = sc_lanes_of(terms[0], terms[1], terms[2], terms[3]);
            if (any)
                sum = sc_lanes_add(sum, sc_lanes_scale(&field, all, &slopes[k]));
        }
        sc_lanes_scatter(data, at, sum);
        if (interrupted(i))
            return false;
    }
    return true;
}

SC_BIT_TWIDDLING bool sc_ternary_multiply(const sc_trit_field *field, sc_trits *data,
                                          const sc_trits *scalars, size_t n) {
    sc_lane_factor factor;
    for (size_t i = 0; i < n; i += SC_LANES) {
        size_t at[SC_LANES];
        sc_trits c[SC_LANES];
        for (size_t lane = 0; lane < SC_LANES; lane++)
            c[lane] = sc_trits_repeat(field, scalars[at[lane] = sc_min(i + lane, n - 1)]);
        sc_lanes_prepare(field, sc_lanes_of(c[0], c[1], c[2], c[3]), &factor);
        sc_lanes_scatter(data, at, sc_lanes_scale(field, sc_lanes_gather(data, at), &factor));
        if (interrupted(i))
            return false;
    }
    return true;
}
