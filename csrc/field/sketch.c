#include "sketch.h"

#include <stdlib.h>
#include <string.h>

#include "power_sums.h"
#include "reed_solomon.h"

/* Σ x^(2j+1) is sum j of the word with the value x at the point x². */
sc_status sc_sketch(const sc_field *field, const uint64_t *elements, size_t n, uint64_t *sums,
                    size_t capacity) {
    size_t piece = sc_min(n, sc_max(1 << 15, 64 * capacity));
    uint64_t *part = sc_alloc(capacity + piece, sizeof *part);
    if (!part)
        return SC_NO_MEMORY;
    uint64_t *squares = part + capacity;
    memset(sums, 0, capacity * sizeof *sums);
    sc_status status = SC_OK;
    for (size_t start = 0; start < n && !status; start += piece) {
        const uint64_t *x = elements + start;
        size_t size = sc_min(piece, n - start);
        if (start && sc_should_stop())
            status = SC_INTERRUPTED;
        else if (!(status = sc_multiply_all(field, x, x, squares, size)) &&
                 !(status = sc_power_sums(field, squares, x, size, part, capacity)))
            sc_add(part, sums, capacity);
    }
    free(part);
    return status;
}

/* Σ x^2j is the square of Σ x^j. If S_1 .. S_2c come from at most c nonzero points with values v,
 * then S_2j = S_j² makes each v = v², which is 1: so what is located needs no further check. */
sc_status sc_sketch_elements(const sc_field *field, const uint64_t *sums, size_t capacity,
                             uint64_t *elements, size_t *found) {
    uint64_t *every = sc_alloc(2 * capacity, sizeof *every);
    if (!every)
        return SC_NO_MEMORY;
    for (size_t j = 0; j < capacity; j++) {
        every[2 * j] = sums[j];
        every[2 * j + 1] = sc_product(field, every[j], every[j]);
    }
    sc_status status = sc_locate(field, every, 2 * capacity, field->m, elements, found);
    free(every);
    return !status && *found && !elements[0] ? SC_FAILED : status;
}
