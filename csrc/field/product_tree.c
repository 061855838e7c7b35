#include "product_tree.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"

enum { LEAF_ROOTS = 16 };

/* A node with more than LEAF_ROOTS has as its left child the largest power of two below its count.
 * It takes from `next` the room for both children's values on twice that many points. */
typedef struct {
    const sc_field *field;
    uint64_t *next;
    bool keep; /* the nodes, in preorder; otherwise each gives its room back */
} product_tree;

static sc_status multiply_roots(product_tree *tree, const uint64_t *roots, size_t n,
                                uint64_t *values, unsigned k) {
    const sc_field *field = tree->field;
    unsigned least = sc_ceil_log2(n);
    size_t size = SC_SIZE(least), half = size / 2;
    sc_status status = SC_OK;
    if (n <= LEAF_ROOTS) {
        uint64_t factor[LEAF_ROOTS];
        for (size_t x = 0; x < size; x++)
            values[x] = n ? x ^ roots[0] : 1;
        for (size_t i = 1; i < n; i++) {
            for (size_t x = 0; x < LEAF_ROOTS; x++)
                factor[x] = x ^ roots[i];
            field->kernels->multiply(field, values, factor, 0, values, size);
        }
    } else {
        uint64_t *left = tree->next, *right = left + size;
        tree->next = right + size;
        if (!(status = multiply_roots(tree, roots, half, left, least)) &&
            !(status = multiply_roots(tree, roots + half, n - half, right, least)))
            status = sc_multiply_all(field, left, right, values, size);
        if (!tree->keep)
            tree->next = left;
    }
    return status ? status : sc_extend(field, values, n == size, least, k);
}

sc_status sc_product_of_roots(const sc_field *field, const uint64_t *roots, size_t n,
                              uint64_t *values, unsigned k) {
    uint64_t *room = sc_alloc(4 * SC_SIZE(sc_ceil_log2(n)), sizeof *room);
    if (!room)
        return SC_NO_MEMORY;
    sc_status status = multiply_roots(&(product_tree){field, room, false}, roots, n, values, k);
    free(room);
    return status;
}

/* sums[i] = Σ_w word[w] · product[w] / (w - roots[i]) over the first 2^k points, where `product` is
 * the node's own, and is read only at a leaf. Each quotient has degree below n, so the word can be
 * restricted to that many points; and a child's quotients are the node's, but for the factor that
 * is its sibling. Uses up the word and the kept nodes. */
static sc_status descend(product_tree *tree, const uint64_t *roots, size_t n, uint64_t *word,
                         unsigned k, const uint64_t *product, uint64_t *sums) {
    const sc_field *field = tree->field;
    unsigned least = sc_ceil_log2(n);
    size_t size = SC_SIZE(least), half = size / 2;
    sc_status status = sc_restrict(field, word, k, least);
    if (status)
        return status;
    if (n <= LEAF_ROOTS) {
        uint64_t inverses[LEAF_ROOTS * LEAF_ROOTS];
        for (size_t i = 0; i < n; i++)
            for (size_t w = 0; w < size; w++)
                inverses[i * size + w] = w ^ roots[i];
        status = sc_invert_all(field, inverses, n * size);
        field->kernels->multiply(field, word, product, 0, word, size);
        for (size_t i = 0; i < n; i++)
            sums[i] = field->kernels->dot(field, word, inverses + i * size, size);
        return status;
    }
    uint64_t *left = tree->next, *right = left + size;
    uint64_t leaves[2][LEAF_ROOTS];
    tree->next = right + size;
    memcpy(leaves[0], left, sizeof *leaves), memcpy(leaves[1], right, sizeof *leaves);
    field->kernels->multiply(field, word, left, 0, left, size);
    field->kernels->multiply(field, word, right, 0, right, size);
    status = descend(tree, roots, half, right, least, leaves[0], sums);
    return status ? status
                  : descend(tree, roots + half, n - half, left, least, leaves[1], sums + half);
}

/* By Lagrange, p(a) = s_k(a) / s_k' · Σ_w p(w) / (w - a). Needs 1 <= n <= 2^k points, none among
 * the first 2^k. */
static sc_status evaluate_scattered(const sc_field *field, const uint64_t *coefficients, unsigned k,
                                    const uint64_t *points, size_t n, uint64_t *values) {
    size_t size = SC_SIZE(k), levels = sc_ceil_log2(n);
    uint64_t *word = sc_alloc(3 * size + (2 * levels << levels), sizeof *word);
    if (!word)
        return SC_NO_MEMORY;
    uint64_t *product = word + size, *inverse = product + size, *nodes = inverse + size;
    sc_status status = multiply_roots(&(product_tree){field, nodes, true}, points, n, product, k);
    memcpy(word, coefficients, size * sizeof *word);
    memcpy(inverse, product, size * sizeof *word);
    if (!status && !(status = sc_fft(field, false, word, k, k, 0)) &&
        !(status = sc_invert_all(field, inverse, size)) &&
        !(status = sc_multiply_all(field, word, inverse, word, size)))
        status = descend(&(product_tree){field, nodes, true}, points, n, word, k, product, values);
    if (!status) {
        for (size_t i = 0; i < n; i++)
            word[i] = sc_subspace(field, k, points[i]);
        field->kernels->scale(field, sc_inverse(field, field->subspace_terms[k][0]), word, n);
        status = sc_multiply_all(field, values, word, values, n);
    }
    free(word);
    return status;
}

/* The n >= 1 points lie in the block of 2^k at `base`. Overwrites the coefficients. */
static sc_status evaluate_block(const sc_field *field, uint64_t *data, unsigned k, uint64_t base,
                                const uint64_t *points, size_t n, uint64_t *values) {
    if (k <= SC_FFT_LEAF_BITS && n >= SC_SIZE(k) / 16) {
        sc_status status = sc_fft(field, false, data, k, k, base);
        for (size_t i = 0; i < n; i++)
            values[i] = data[points[i] - base];
        return status;
    }
    if (k > SC_FFT_LEAF_BITS && sc_should_stop())
        return SC_INTERRUPTED;
    size_t half = SC_SIZE(k - 1), low = 0;
    while (low < n && points[low] < base + half)
        low++;
    field->kernels->butterflies(field, false, data, k - 1, k, k, base);
    sc_status status = low ? evaluate_block(field, data, k - 1, base, points, low, values) : SC_OK;
    if (status || low == n)
        return status;
    return evaluate_block(field, data + half, k - 1, base + half, points + low, n - low,
                          values + low);
}

static sc_status evaluate_blocks(const sc_field *field, const uint64_t *coefficients, unsigned k,
                                 const uint64_t *points, size_t n, uint64_t *values) {
    uint64_t *data = sc_alloc(SC_SIZE(k), sizeof *data);
    sc_status status = data ? SC_OK : SC_NO_MEMORY;
    for (size_t start = 0, end = 0; start < n && !status; start = end) {
        uint64_t base = points[start] >> k << k;
        while (end < n && points[end] - base < SC_SIZE(k))
            end++;
        memcpy(data, coefficients, SC_SIZE(k) * sizeof *data);
        status = evaluate_block(field, data, k, base, points + start, end - start, values + start);
    }
    free(data);
    return status;
}

/* Compares the two ways' counts of products. */
static bool are_scattered(const uint64_t *points, size_t n, unsigned k) {
    size_t blocks = 1;
    for (size_t i = 1; i < n; i++)
        blocks += points[i] >> k != points[i - 1] >> k;
    double size = (double)SC_SIZE(k), levels = sc_ceil_log2(n);
    double by_blocks = (double)blocks * size * (1 + sc_bit_length(n / blocks) / 2.0);
    return by_blocks > size * (k + levels + 5) + (double)n * (1.5 * levels * levels + 150);
}

sc_status sc_novel_evaluate(const sc_field *field, const uint64_t *coefficients, unsigned k,
                            const uint64_t *points, size_t n, uint64_t *values) {
    size_t near = 0;
    while (near < n && points[near] < SC_SIZE(k))
        near++;
    if (!are_scattered(points + near, n - near, k))
        near = n;
    sc_status status = evaluate_blocks(field, coefficients, k, points, near, values);
    for (size_t at = near; at < n && !status; at += SC_SIZE(k))
        status = evaluate_scattered(field, coefficients, k, points + at, sc_min(n - at, SC_SIZE(k)),
                                    values + at);
    return status;
}
