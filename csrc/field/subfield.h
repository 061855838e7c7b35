/* GF(2^m), for m <= 32, inside the largest field of at most 64 bits that holds it. */
#ifndef SC_SUBFIELD_H
#define SC_SUBFIELD_H

#include "field.h"

typedef struct {
    sc_field large;
    unsigned m;
    uint64_t images[32]; /* of the powers of x */
    /* A basis of the subfield in which each has a lowest bit that no later one has, and what each
     * is the image of. */
    uint64_t basis[32], preimages[32];
} sc_embedding;

/* Costs a few times 2^m products. */
sc_status sc_embed(const sc_field *field, sc_embedding *embedding);

uint64_t sc_lift(const sc_embedding *embedding, uint64_t a);

/* The inverse, for an element of the subfield. */
uint64_t sc_lower(const sc_embedding *embedding, uint64_t a);

#endif
