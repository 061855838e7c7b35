#include "roots.h"

#include <stdlib.h>
#include <string.h>

#include "affine_roots.h"
#include "bits.h"
#include "fft.h"
#include "graeffe.h"
#include "polynomial.h"

sc_status sc_roots_by_scan(const sc_field *field, const uint64_t *f, size_t degree, unsigned domain,
                           uint64_t *roots, size_t *found) {
    unsigned bits = (unsigned)sc_min(sc_bit_length(degree), field->m);
    unsigned k = (unsigned)sc_min(bits, domain);
    unsigned span = (unsigned)sc_max(k, sc_min(domain, SC_FFT_LEAF_BITS));
    size_t size = SC_SIZE(span);
    uint64_t *values = sc_alloc_zeroed(size + sc_max(size, SC_SIZE(bits)), sizeof *values);
    if (!values)
        return SC_NO_MEMORY;
    /* In the field, x^(2^m) = x; and on the domain, the novel basis vanishes past its size. */
    uint64_t *tiled = values + size;
    for (size_t i = 0, at = 0; i <= degree; i++, at = at + 1 < SC_SIZE(bits) ? at + 1 : 1)
        tiled[at] ^= f[i];
    sc_status status = sc_change_basis(field, false, tiled, bits);
    for (size_t i = SC_SIZE(k); i < size; i++)
        tiled[i] = tiled[i - SC_SIZE(k)];
    *found = 0;
    for (uint64_t base = 0; !(base >> domain) && *found < degree && !status; base += size) {
        memcpy(values, tiled, size * sizeof *values);
        status = sc_fft(field, false, values, k, span, base);
        for (size_t i = 0; i < size && !status; i++)
            if (!values[i])
                roots[(*found)++] = base + i;
    }
    free(values);
    return status;
}

static int ascending(const void *a, const void *b) {
    uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

sc_status sc_roots_by_rounds(const sc_field *field, const uint64_t *f, size_t degree,
                             unsigned domain, uint64_t *roots, size_t *found) {
    uint64_t *rest = sc_alloc(degree + 1, sizeof *rest), seed = 0;
    if (!rest)
        return SC_NO_MEMORY;
    /* The multipliers depend on the polynomial, so that no family of them is slow. */
    for (size_t i = 0; i <= degree; i++)
        rest[i] = f[i], seed = sc_mix(seed + f[i]);
    size_t count = 0, lone = 0, collisions = 1;
    sc_status status = SC_OK;
    for (uint64_t round = 0; degree > SC_AFFINE_DEGREE && collisions && !status; round++) {
        uint64_t multiplier = 1 + sc_stream_word(seed, round) % sc_low_mask(field->m);
        status = sc_lone_roots(field, rest, degree, multiplier, roots + count, &lone, &collisions);
        if (!status && collisions)
            status = sc_remove_roots(field, rest, &degree, roots + count, lone);
        /* So many collisions are hardly chance. A repeated root collides in every round. */
        if (!status && collisions > lone)
            status = sc_halve_multiplicities(field, rest, &degree);
        if (!status && collisions && sc_should_stop())
            status = SC_INTERRUPTED;
        count += lone;
    }
    if (!status && collisions && degree)
        count += sc_affine_roots(field, rest, degree, domain, roots + count);
    free(rest);
    if (status)
        return status;
    qsort(roots, count, sizeof *roots, ascending);
    while (count && roots[count - 1] > sc_low_mask(domain))
        count--;
    *found = count;
    return SC_OK;
}

sc_status sc_roots(const sc_field *field, const uint64_t *f, size_t degree, unsigned domain,
                   uint64_t *roots, size_t *found) {
    unsigned k = sc_ceil_log2(degree), m = field->m;
    if (k + SC_SPARE_BITS > m)
        return sc_roots_by_scan(field, f, degree, domain, roots, found);
    /* The counts of products. */
    double by_rounds = degree <= SC_AFFINE_DEGREE
                           ? (double)((degree << degree) / 2 + 20 * m * k)
                           : (double)SC_SIZE(k) * ((2 * k + 8) * (m - k) + 30 * k);
    bool scan = domain < 64 && (double)SC_SIZE(domain) * (2 + k / 2.0) < by_rounds;
    return (scan ? sc_roots_by_scan : sc_roots_by_rounds)(field, f, degree, domain, roots, found);
}
