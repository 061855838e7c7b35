/* The state is two polynomials, C and B. Step n looks at d, the coefficient of x^n in C · S. B is
 * kept shifted and scaled so that the same coefficient of B · S is 1, and so C - d · B clears it.
 * At first C = 1 and B = x.
 *
 * Steps are linear in (C, B), and step n needs no coefficient past n. So a run of steps is a 2×2
 * matrix of polynomials, and a long run is split in halves. The matrices are kept as values on the
 * first points. The stretch of C · S or B · S that a run reads is kept as a word on those points,
 * whose power sums are that stretch, last first. Multiplying a series by a polynomial is then
 * multiplying the word by its values, and only the leaves change basis. */
#include "locator.h"

#include <stdlib.h>
#include <string.h>

#include "bits.h"
#include "fft.h"
#include "power_sums.h"
#include "subfield.h"

enum { LEAF_BITS = 7, LEAF_STEPS = 1 << LEAF_BITS };

/* Each coefficient is `width` entries: one if these are C and B themselves, and two if they are the
 * rows of a matrix. Sizes count entries. B = x^gap · scale · b. */
typedef struct {
    size_t width, c_size, b_size, gap, length;
    uint64_t *c, *b, *spare, scale;
} registers;

/* Steps first .. first + count - 1; SC_FAILED once the length passes `limit`. `backward` is the
 * series in reverse, which makes d a dot product. c is zero past its size. */
static sc_status run_steps(const sc_field *field, registers *state, const uint64_t *backward,
                           size_t first, size_t count, size_t limit) {
    registers r = *state;
    for (size_t i = 0; i < count; i++, r.gap++) {
        if (i % 256 == 255 && sc_should_stop())
            return SC_INTERRUPTED;
        uint64_t d =
            field->kernels->dot(field, r.c, backward + (count - 1 - i) * r.width, r.c_size);
        if (!d)
            continue;
        bool grows = 2 * r.length <= first + i;
        if (grows && (r.length = first + i + 1 - r.length) > limit)
            return SC_FAILED;
        size_t old_size = r.c_size;
        if (grows)
            memcpy(r.spare, r.c, old_size * sizeof *r.c);
        field->kernels->add_scaled(field, sc_product(field, d, r.scale), r.b, r.c + r.gap * r.width,
                                   r.b_size);
        r.c_size = sc_max(r.c_size, r.gap * r.width + r.b_size);
        if (grows) {
            uint64_t *old = r.b;
            r.b = r.spare, r.spare = old;
            r.b_size = old_size, r.gap = 0, r.scale = sc_inverse(field, d);
        }
    }
    *state = r;
    return SC_OK;
}

sc_status sc_recurrence_by_steps(const sc_field *field, const uint64_t *sequence, size_t count,
                                 size_t limit, uint64_t *connection, size_t *length) {
    uint64_t *backward = sc_alloc(count + 2 * (limit + 1), sizeof *backward);
    if (!backward)
        return SC_NO_MEMORY;
    for (size_t i = 0; i < count; i++)
        backward[i] = sequence[count - 1 - i];
    memset(connection, 0, (limit + 1) * sizeof *connection);
    registers state = {.width = 1, .c_size = 1, .b_size = 1, .gap = 1, .scale = 1};
    state.c = connection, state.b = backward + count, state.spare = state.b + limit + 1;
    state.c[0] = state.b[0] = 1;
    sc_status status = run_steps(field, &state, backward, 0, count, limit);
    *length = state.length;
    free(backward);
    return status;
}

/* What the runs of one sequence share. */
typedef struct {
    const sc_field *field;
    const uint64_t *points; /* 0, 1, 2, ... */
    size_t done, length;    /* the steps so far, and the length that they reached */
} progress;

/* For leaf_matrix and run_matrix, a run has up to 2^k steps. `words` is its two series, 2^k apart,
 * which it uses up. (C, B) becomes (M0 · C + M1 · B, x · (M2 · C + M3 · B)), where each M has
 * degree below `steps`; their values on the first 2^k points go to `matrix`, `stride` apart. */

SC_OWN_FRAME static sc_status leaf_matrix(progress *run, uint64_t *words, size_t steps, unsigned k,
                                          uint64_t *matrix, size_t stride) {
    const sc_field *field = run->field;
    size_t size = SC_SIZE(k);
    uint64_t backward[2 * LEAF_STEPS], rows[3][2 * LEAF_STEPS] = {{1, 0}, {0, 1}};
    sc_status status = SC_OK;
    for (size_t side = 0; side < 2; side++) {
        uint64_t *word = words + side * size;
        if ((status = sc_fft(field, true, word, k, k, 0)) ||
            (status = sc_convert_syndrome(field, true, word, k)))
            return status;
        for (size_t j = 0; j < steps; j++)
            backward[2 * j + side] = word[size - 1 - j];
    }
    registers r = {.width = 2, .c_size = 2, .b_size = 2, .length = run->length, .scale = 1};
    r.c = rows[0], r.b = rows[1], r.spare = rows[2];
    if ((status = run_steps(field, &r, backward, run->done, steps, SIZE_MAX)))
        return status;
    run->done += steps, run->length = r.length;
    field->kernels->scale(field, r.scale, r.b, r.b_size);
    for (size_t entry = 0; entry < 4 && !status; entry++, matrix += stride) {
        const uint64_t *row = entry < 2 ? r.c : r.b;
        size_t terms = (entry < 2 ? r.c_size : r.b_size) / 2, shift = entry < 2 ? 0 : r.gap - 1;
        memset(matrix, 0, size * sizeof *matrix);
        for (size_t i = 0; i < terms; i++)
            matrix[shift + i] = row[2 * i + entry % 2];
        status = sc_monomial_fft(field, false, matrix, k);
    }
    return status;
}

/* Restricts both words from 2^from points to 2^to, and moves them that far apart. */
static sc_status restrict_pair(const sc_field *field, uint64_t *words, unsigned from, unsigned to) {
    sc_status status = sc_restrict(field, words, from, to);
    if (!status)
        status = sc_restrict(field, words + SC_SIZE(from), from, to);
    memcpy(words + SC_SIZE(to), words + SC_SIZE(from), SC_SIZE(to) * sizeof *words);
    return status;
}

static sc_status extend_matrix(const sc_field *field, uint64_t *matrix, size_t stride,
                               unsigned from, unsigned to) {
    sc_status status = SC_OK;
    for (size_t entry = 0; entry < 4 && !status; entry++)
        status = sc_extend(field, matrix + entry * stride, false, from, to);
    return status;
}

/* values[w] = w^(2^(k-1)) for w < 2^k, which is additive. */
static void tabulate_half_power(const sc_field *field, unsigned k, uint64_t *values) {
    uint64_t images[64];
    for (unsigned bit = 0; bit < k; bit++)
        images[bit] = UINT64_C(1) << bit;
    for (unsigned squarings = 1; squarings < k; squarings++)
        field->kernels->multiply(field, images, images, 0, images, k);
    sc_tabulate_linear(images, k, values);
}

/* `scratch` holds 12 · 2^k entries. */
static sc_status run_matrix(progress *run, uint64_t *words, size_t steps, uint64_t *matrix,
                            size_t stride, uint64_t *scratch) {
    const sc_field *field = run->field;
    const sc_kernels *kernels = field->kernels;
    unsigned k = sc_ceil_log2(steps);
    if (k <= LEAF_BITS)
        return leaf_matrix(run, words, steps, k, matrix, stride);
    size_t size = SC_SIZE(k), late = size / 2, early = steps - late;
    unsigned early_bits = sc_ceil_log2(early);
    uint64_t *before = scratch, *part = before + 4 * size, *rest = part + 2 * size;

    /* The early steps read the power sums from number `late` on. */
    tabulate_half_power(field, k, before);
    kernels->multiply(field, words, before, 0, part, size);
    kernels->multiply(field, words + size, before, 0, part + size, size);
    sc_status status;
    if ((status = restrict_pair(field, part, k, early_bits)) ||
        (status = run_matrix(run, part, early, before, size, rest)) ||
        (status = extend_matrix(field, before, size, early_bits, k)))
        return status;
    for (size_t entry = 2; entry < 4; entry++)
        kernels->multiply(field, before + entry * size, run->points, 0, before + entry * size,
                          size);

    for (size_t row = 0; row < 2; row++)
        kernels->cross(field, before + 2 * row * size, words, before + (2 * row + 1) * size,
                       words + size, part + row * size, size);
    if ((status = restrict_pair(field, part, k, k - 1)) ||
        (status = run_matrix(run, part, late, matrix, stride, rest)) ||
        (status = extend_matrix(field, matrix, stride, k - 1, k)))
        return status;

    for (size_t row = 0; row < 2; row++) {
        uint64_t *left = matrix + 2 * row * stride, *right = left + stride;
        kernels->cross(field, left, before, right, before + 2 * size, part, size);
        kernels->cross(field, left, before + size, right, before + 3 * size, right, size);
        memcpy(left, part, size * sizeof *left);
    }
    return sc_should_stop() ? SC_INTERRUPTED : SC_OK;
}

/* Needs 1 <= count <= 2^m. */
static sc_status halve(const sc_field *field, const uint64_t *sequence, size_t count, size_t limit,
                       uint64_t *connection, size_t *length) {
    unsigned k = sc_ceil_log2(count);
    size_t size = SC_SIZE(k);
    uint64_t *points = sc_alloc(19 * size, sizeof *points);
    if (!points)
        return SC_NO_MEMORY;
    uint64_t *words = points + size, *matrix = words + 2 * size, *scratch = matrix + 4 * size;
    for (size_t w = 0; w < size; w++)
        points[w] = w, words[w] = w < size - count ? 0 : sequence[w - (size - count)];
    progress run = {.field = field, .points = points};
    sc_status status;
    if (!(status = sc_convert_syndrome(field, false, words, k)) &&
        !(status = sc_fft(field, false, words, k, k, 0)) &&
        !(status = sc_multiply_all(field, words, points, words + size, size)))
        status = run_matrix(&run, words, count, matrix, size, scratch);
    if (!status && run.length > limit)
        status = SC_FAILED;
    /* C = M0 + x · M1, and neither part has a degree past the length. */
    unsigned bits = (unsigned)sc_min(k, sc_bit_length(run.length));
    if (!status && !(status = sc_monomial_fft(field, true, matrix, bits)) &&
        !(status = sc_monomial_fft(field, true, matrix + size, bits))) {
        connection[0] = 1;
        for (size_t i = 1; i <= run.length; i++)
            connection[i] = (i < size ? matrix[i] : 0) ^ matrix[size + i - 1];
        *length = run.length;
    }
    free(points);
    return status;
}

/* A field with too few points borrows them from a larger one, where the recurrence is the same. */
sc_status sc_recurrence_by_halves(const sc_field *field, const uint64_t *sequence, size_t count,
                                  size_t limit, uint64_t *connection, size_t *length) {
    if (!count)
        return sc_recurrence_by_steps(field, sequence, count, limit, connection, length);
    if (sc_ceil_log2(count) <= field->m)
        return halve(field, sequence, count, limit, connection, length);
    sc_embedding *embedding = sc_alloc(1, sizeof *embedding);
    uint64_t *lifted = sc_alloc(count, sizeof *lifted);
    sc_status status = embedding && lifted ? sc_embed(field, embedding) : SC_NO_MEMORY;
    if (!status) {
        for (size_t i = 0; i < count; i++)
            lifted[i] = sc_lift(embedding, sequence[i]);
        status = halve(&embedding->large, lifted, count, limit, connection, length);
    }
    for (size_t i = 0; !status && i <= *length; i++)
        connection[i] = sc_lower(embedding, connection[i]);
    free(embedding), free(lifted);
    return status;
}

sc_status sc_berlekamp_massey(const sc_field *field, const uint64_t *sequence, size_t count,
                              size_t limit, uint64_t *connection, size_t *length) {
    /* Steps are cheaper up to about this length. They are tried first, as far as little is lost. */
    enum { SHORT = 1200 };
    size_t tried = count / 2 <= SHORT ? limit : sc_min(limit, sc_min(count / 16, SHORT));
    sc_status status = sc_recurrence_by_steps(field, sequence, count, tried, connection, length);
    if (status == SC_FAILED && tried < limit)
        status = sc_recurrence_by_halves(field, sequence, count, limit, connection, length);
    return status;
}

sc_status sc_locator(const sc_field *field, const uint64_t *sums, size_t count, uint64_t *locator,
                     size_t *degree) {
    sc_status status = sc_berlekamp_massey(field, sums, count, count / 2, locator, degree);
    if (!status)
        sc_reverse(locator, *degree + 1);
    return status;
}
