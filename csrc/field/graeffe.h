/* Most roots of a polynomial, in O(m · degree · log degree) products and with no gcd: the tangent
 * Graeffe method, with the additive maps s_j in place of its squarings.
 *
 * The product of f(x + v) over v < 2^j is a polynomial g in s_j(x), of f's degree. Its roots are
 * the s_j(a), which depend only on the bits of a from j up: call those a's bin. One step from j to
 * j + 1 multiplies g's values in pairs. The fraction Σ a / (x - a) goes along, with g below it.
 * Once the bins are only a few times the degree, a transform evaluates g in them all. Where it has
 * a simple zero, one root is alone in its bin, and is the fraction's residue there. A root outside
 * the field falls in no bin. */
#ifndef SC_GRAEFFE_H
#define SC_GRAEFFE_H

#include "field.h"

/* There are 2^SC_SPARE_BITS bins for each root, or more. */
enum { SC_SPARE_BITS = 3 };

/* The simple roots a of the monic f for which multiplier · a is alone in its bin, in any order, and
 * how many bins hold a collision or a repeated root. A random nonzero multiplier leaves each simple
 * root alone with probability 7/8 or more. Needs 2 <= degree <= 2^(m - SC_SPARE_BITS). */
sc_status sc_lone_roots(const sc_field *field, const uint64_t *f, size_t degree,
                        uint64_t multiplier, uint64_t *roots, size_t *found, size_t *collisions);

#endif
