#include "subfield.h"

#include "bits.h"

/* A root of the small field's modulus. Norms fall evenly on the subfield, where m of them lie. */
static sc_status find_root(const sc_field *small, const sc_field *large, uint64_t *root) {
    enum { BATCH = 64 };
    uint64_t tried[BATCH], exponents[BATCH], norms[BATCH], values[BATCH];
    for (uint64_t drawn = 0; !sc_should_stop();) {
        for (size_t i = 0; i < BATCH; i++) {
            tried[i] = sc_stream_word(0, drawn++) & sc_low_mask(large->m);
            exponents[i] = sc_low_mask(large->m) / sc_low_mask(small->m), values[i] = 1;
        }
        sc_status status = sc_power_all(large, tried, exponents, norms, BATCH);
        if (status)
            return status;
        for (unsigned bit = small->m; bit--;)
            large->kernels->multiply(large, values, norms, small->tail >> bit & 1, values, BATCH);
        for (size_t i = 0; i < BATCH; i++)
            if (!values[i]) {
                *root = norms[i];
                return SC_OK;
            }
    }
    return SC_INTERRUPTED;
}

/* Takes the first `count` of the basis out of *a, and gives the preimage of what it took. */
static uint64_t eliminate(const sc_embedding *embedding, unsigned count, uint64_t *a) {
    uint64_t taken = 0;
    for (unsigned i = 0; i < count; i++)
        if (*a & embedding->basis[i] & -embedding->basis[i])
            *a ^= embedding->basis[i], taken ^= embedding->preimages[i];
    return taken;
}

sc_status sc_embed(const sc_field *field, sc_embedding *embedding) {
    embedding->m = field->m;
    sc_field_init(&embedding->large, 64 / field->m * field->m, field->path);
    uint64_t root = 0, power = 1;
    sc_status status = find_root(field, &embedding->large, &root);
    for (unsigned i = 0; i < field->m; i++, power = sc_product(&embedding->large, power, root)) {
        embedding->images[i] = embedding->basis[i] = power;
        embedding->preimages[i] = UINT64_C(1) << i ^ eliminate(embedding, i, embedding->basis + i);
    }
    return status;
}

uint64_t sc_lift(const sc_embedding *embedding, uint64_t a) {
    uint64_t image = 0;
    for (; a; a &= a - 1)
        image ^= embedding->images[__builtin_ctzll(a)];
    return image;
}

uint64_t sc_lower(const sc_embedding *embedding, uint64_t a) {
    return eliminate(embedding, embedding->m, &a);
}
