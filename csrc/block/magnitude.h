/* Words over q symbols whose residues modulo a prime p form a word of a p-ary BCH code.
 *
 * An error that moves an entry by -k_minus ... +k_plus, with k_plus + k_minus < p, changes its
 * residue, and the change tells by how much it moved. The first n - checks symbols of a word are
 * free. Each of the others is p · d + c: the code fixes c, and d < q / p is free. So the free part
 * is n digits, of radix q and then of radix q / p. */
#ifndef SC_BLOCK_MAGNITUDE_H
#define SC_BLOCK_MAGNITUDE_H

#include "log_field.h"

#define SC_MAGNITUDE_MAX_PRIME 31
#define SC_MAGNITUDE_MAX_ERRORS 128

typedef struct {
    size_t n, eps;
    size_t first_zero; /* 0 or 1: the zeros are the 2 eps powers of α from this one on */
    unsigned q, k_plus, k_minus;
} sc_magnitude_shape;

typedef struct {
    sc_magnitude_shape shape;
    size_t checks; /* the degree of the generator g, or n if that is less */
    size_t lanes;  /* checks, rounded up to whole vectors */
    size_t block;  /* symbols taken into a remainder at once */
    sc_log_field field;
    uint16_t *remainders; /* [block][p][lanes]: -v · x^(block - 1 - j) · x^checks mod g */
    uint8_t residues[256 + SC_MAGNITUDE_MAX_PRIME]; /* of each entry, from -k_minus on */
} sc_magnitude;

/* Needs k_plus + k_minus < p <= q <= 256, n < p^m, n < 2^16, and a primitive modulus of degree m.
 * Call sc_magnitude_free whatever the status. Calls on a finished code may run side by side. */
sc_status sc_magnitude_init(sc_magnitude *code, sc_magnitude_shape shape, unsigned p, unsigned m,
                            uint32_t modulus);
void sc_magnitude_free(sc_magnitude *code);

/* Turns each row of n digits into its codeword, in place. */
sc_status sc_magnitude_encode(const sc_magnitude *code, uint8_t *words, size_t count);

/* Word i is symbols[offsets[i] ... offsets[i + 1]), of any length and with any entries. Gives the
 * n digits of the codeword that at most eps errors turn into it; zeros where ok is false. */
sc_status sc_magnitude_decode(const sc_magnitude *code, const int16_t *symbols,
                              const int64_t *offsets, size_t count, uint8_t *digits, uint8_t *ok);

#endif
