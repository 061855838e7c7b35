/* Let Λ be the product of x - a_e over the erased rows. The check for Λ / (x - a_e) reads
 *
 *     d_e · Λ'(a_e) = Σ_i d_i · Λ(a_i) / (a_e - a_i),   over the rows that are left.
 *
 * The points fill a subspace, whose vanishing polynomial has a constant derivative. So the sum is
 * f'(a_e), where f takes the values d_i · Λ(a_i): one interpolation, one derivative and one
 * evaluation give all the erased rows at once. */
#include "erasures.h"

#include <stdlib.h>
#include <string.h>

#include "transform.h"

static unsigned levels_for(size_t count) {
    unsigned levels = 0;
    for (size_t size = 1; size < count; size *= 3) {
        levels++;
    }
    return levels;
}

static bool interrupted(size_t step) {
    return step % 1024 == 1023 && sc_should_stop();
}

/* The coefficients of Λ, by a product tree. `locator` is zero on entry, with room for the least
 * power of 3 above s. */
static sc_status build_locator(const sc_ternary_basis *basis, const uint64_t *erased, size_t s,
                               sc_trits *locator) {
    if (s == 1) {
        locator[0] = sc_trits_negate(sc_trits_of(erased[0]));
        locator[1] = sc_trits_of(1);
        return SC_OK;
    }
    const unsigned levels = levels_for(s + 1);
    sc_trits *other = sc_alloc_zeroed(basis->size[levels], sizeof *other);
    sc_status status = other ? build_locator(basis, erased, s / 2, locator) : SC_NO_MEMORY;
    if (status == SC_OK) {
        status = build_locator(basis, erased + s / 2, s - s / 2, other);
    }
    if (status == SC_OK) {
        bool going = sc_ternary_evaluate(basis, locator, levels, 0, NULL, 0) &&
                     sc_ternary_evaluate(basis, other, levels, 0, NULL, 0);
        for (size_t i = 0; going && i < basis->size[levels]; i++) {
            locator[i] = sc_trits_multiply(&basis->field, locator[i], other[i]);
            going = !interrupted(i);
        }
        going = going && sc_ternary_interpolate(basis, locator, levels, 0, SIZE_MAX);
        status = going ? SC_OK : SC_INTERRUPTED;
    }
    free(other);
    return status;
}

/* weights[i] = Λ(a_i) for the rows that are left, and 1 / Λ'(a_i) for the erased ones.
 * `weights` and `work` each have room for the least power of 3 that is at least `rows`. */
static sc_status find_weights(const sc_ternary_basis *basis, size_t rows, const uint64_t *erased,
                              size_t s, sc_trits *weights, sc_trits *work) {
    const unsigned levels = levels_for(s + 1);
    const size_t block = basis->size[levels];
    memset(work, 0, block * sizeof *work);
    const sc_status status = build_locator(basis, erased, s, work);
    if (status != SC_OK) {
        return status;
    }
    for (size_t first = 0; first < rows; first += block) {
        memcpy(weights + first, work, block * sizeof *work);
        if (!sc_ternary_evaluate(basis, weights + first, levels, first, NULL, 0) ||
            interrupted(first / block)) {
            return SC_INTERRUPTED;
        }
    }
    const unsigned all_levels = levels_for(rows);
    memset(work + block, 0, (basis->size[all_levels] - block) * sizeof *work);
    if (!sc_ternary_differentiate(basis, work, levels) ||
        !sc_ternary_evaluate(basis, work, all_levels, 0, erased, s)) {
        return SC_INTERRUPTED;
    }
    for (size_t k = 0; k < s; k++) {
        weights[erased[k]] = sc_trits_invert(&basis->field, work[erased[k]]);
        if (interrupted(k)) {
            return SC_INTERRUPTED;
        }
    }
    return SC_OK;
}

static sc_trits load_trits(const uint8_t *trits, size_t count) {
    sc_trits a = {0, 0};
    while (count--) {
        a.plus = a.plus << 1 | (trits[count] & 1);
        a.minus = a.minus << 1 | (trits[count] >> 1 & 1);
    }
    return a;
}

static void store_trits(sc_trits a, uint8_t *trits, size_t count) {
    for (size_t j = 0; j < count; j++) {
        trits[j] = (uint8_t)((a.plus >> j & 1) | (a.minus >> j & 1) << 1);
    }
}

/* Fills the `width` trits from `offset` on: as many columns as share a word. */
static bool fill_word(const sc_ternary_basis *basis, const sc_ternary_table *table, size_t offset,
                      size_t width, const uint64_t *erased, size_t s, const sc_trits *weights,
                      sc_trits *work) {
    const unsigned levels = levels_for(table->rows);
    uint8_t *trits = table->trits + offset;
    memset(work, 0, basis->size[levels] * sizeof *work);
    for (size_t i = 0, k = 0; i < table->rows; i++) {
        if (k < s && erased[k] == i) {
            k++;
        } else {
            work[i] = sc_trits_multiply(&basis->field, load_trits(trits + i * table->stride, width),
                                        weights[i]);
        }
        if (interrupted(i)) {
            return false;
        }
    }
    if (!sc_ternary_interpolate(basis, work, levels, 0, table->rows) ||
        !sc_ternary_differentiate(basis, work, levels) ||
        !sc_ternary_evaluate(basis, work, levels, 0, erased, s)) {
        return false;
    }
    for (size_t k = 0; k < s; k++) {
        const size_t i = erased[k];
        store_trits(sc_trits_multiply(&basis->field, work[i], weights[i]),
                    trits + i * table->stride, width);
        if (interrupted(k)) {
            return false;
        }
    }
    return true;
}

sc_status sc_ternary_fill(const sc_ternary_table *table, const uint64_t *erased, size_t s) {
    const unsigned levels = levels_for(table->rows);
    sc_ternary_basis basis;
    sc_ternary_basis_init(&basis, sc_trit_field_of(table->m, table->modulus), levels);
    sc_trits *weights = sc_alloc(basis.size[levels], sizeof *weights);
    sc_trits *work = sc_alloc(basis.size[levels], sizeof *work);
    sc_status status = weights && work ? find_weights(&basis, table->rows, erased, s, weights, work)
                                       : SC_NO_MEMORY;

    const size_t total = table->columns * table->m, word = 64 / table->m * table->m;
    for (size_t offset = 0; status == SC_OK && offset < total; offset += word) {
        const size_t width = total - offset < word ? total - offset : word;
        if (!fill_word(&basis, table, offset, width, erased, s, weights, work) ||
            sc_should_stop()) {
            status = SC_INTERRUPTED;
        }
    }
    free(weights);
    free(work);
    return status;
}
