/* Four of trits.h's vectors at a time, each with a factor of its own. */
#ifndef SC_ENZYMATIC_LANES_H
#define SC_ENZYMATIC_LANES_H

#include "trits.h"

/* So that each is compiled for the instruction set of its caller. */
#define SC_LANE_INLINE static inline __attribute__((always_inline))

enum { SC_LANES = 4 };

typedef uint64_t sc_lane_words __attribute__((vector_size(8 * SC_LANES), aligned(16)));

typedef struct {
    sc_lane_words plus, minus;
} sc_lanes;

/* c · x^j for j < m, in every element of each lane. */
typedef struct {
    sc_lanes shifted[SC_TRITS_MAX_DEGREE];
} sc_lane_factor;

SC_LANE_INLINE sc_lanes sc_lanes_of(sc_trits a, sc_trits b, sc_trits c, sc_trits d) {
    return (sc_lanes){{a.plus, b.plus, c.plus, d.plus}, {a.minus, b.minus, c.minus, d.minus}};
}

SC_LANE_INLINE sc_lanes sc_lanes_gather(const sc_trits *from, const size_t *at) {
    return sc_lanes_of(from[at[0]], from[at[1]], from[at[2]], from[at[3]]);
}

SC_LANE_INLINE void sc_lanes_scatter(sc_trits *to, const size_t *at, sc_lanes a) {
    for (int lane = 0; lane < SC_LANES; lane++)
        to[at[lane]] = (sc_trits){a.plus[lane], a.minus[lane]};
}

SC_LANE_INLINE sc_lanes sc_lanes_negate(sc_lanes a) {
    return (sc_lanes){a.minus, a.plus};
}

SC_LANE_INLINE sc_lanes sc_lanes_add(sc_lanes a, sc_lanes b) {
    const sc_lane_words differ = (a.plus | b.minus) ^ (a.minus | b.plus);
    return (sc_lanes){differ ^ (a.minus | b.minus), differ ^ (a.plus | b.plus)};
}

SC_LANE_INLINE sc_lanes sc_lanes_subtract(sc_lanes a, sc_lanes b) {
    return sc_lanes_add(a, sc_lanes_negate(b));
}

/* Each element of c times coefficient j of a's. A subtraction turns that bit into a mask. */
SC_LANE_INLINE sc_lanes sc_lanes_spread(const sc_trit_field *field, sc_lanes a, unsigned j,
                                        sc_lanes c) {
    const sc_lane_words m = (sc_lane_words){0} + field->m, down = (sc_lane_words){0} + j;
    sc_lane_words plus = a.plus >> down & field->lowest_bits;
    sc_lane_words minus = a.minus >> down & field->lowest_bits;
    plus = (plus << m) - plus, minus = (minus << m) - minus;
    return (sc_lanes){(plus & c.plus) | (minus & c.minus), (plus & c.minus) | (minus & c.plus)};
}

/* A scalar in every element. */
SC_LANE_INLINE sc_trits sc_trits_repeat(const sc_trit_field *field, sc_trits scalar) {
    return (sc_trits){scalar.plus * field->lowest_bits, scalar.minus * field->lowest_bits};
}

/* Needs each lane's scalar in every element. */
SC_LANE_INLINE void sc_lanes_prepare(const sc_trit_field *field, sc_lanes c,
                                     sc_lane_factor *factor) {
    const sc_trits tail = sc_trits_repeat(field, field->overflow);
    const sc_lanes overflow = sc_lanes_of(tail, tail, tail, tail);
    const uint64_t kept = field->lowest_bits * ((UINT64_C(1) << field->m) - 2);
    for (unsigned j = 0; j < field->m; j++) {
        factor->shifted[j] = c;
        const sc_lanes moved = {(c.plus + c.plus) & kept, (c.minus + c.minus) & kept};
        c = sc_lanes_add(moved, sc_lanes_spread(field, c, field->m - 1, overflow));
    }
}

SC_LANE_INLINE sc_lanes sc_lanes_scale(const sc_trit_field *field, sc_lanes a,
                                       const sc_lane_factor *factor) {
    sc_lanes sum = sc_lanes_spread(field, a, 0, factor->shifted[0]);
    for (unsigned j = 1; j < field->m; j++)
        sum = sc_lanes_add(sum, sc_lanes_spread(field, a, j, factor->shifted[j]));
    return sum;
}

#endif
