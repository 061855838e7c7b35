/* The sketch of a set of nonzero elements: its odd power sums Σ x, Σ x³, Σ x⁵, ... */
#ifndef SC_SKETCH_H
#define SC_SKETCH_H

#include "field.h"

/* The first `capacity` sums, in O(log² capacity) products an element. */
sc_status sc_sketch(const sc_field *field, const uint64_t *elements, size_t n, uint64_t *sums,
                    size_t capacity);

/* The ascending set of at most `capacity` elements with these sums, or SC_FAILED. Nearly linear. */
sc_status sc_sketch_elements(const sc_field *field, const uint64_t *sums, size_t capacity,
                             uint64_t *elements, size_t *found);

#endif
