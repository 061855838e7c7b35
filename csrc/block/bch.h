/* Shortened BCH codes over GF(2), GF(4), GF(16) and GF(256), on packed rows.
 *
 * A word of n symbols is a polynomial, its first symbol the coefficient of x^(n-1), and its
 * syndrome is the remainder modulo the generator g. That is linear in the word's bits, so one
 * table-driven division serves every symbol size and field.
 *
 * Where g is binary, a word of wider symbols has one codeword in each bit plane. Otherwise bit k of
 * a symbol is its coefficient of γ^k, where γ is the first power of α to generate the subfield. */
#ifndef SC_BLOCK_BCH_H
#define SC_BLOCK_BCH_H

#include "log_field.h"

/* The zeros of g are α^(first + j · step), for j < 2 eps, and their conjugates. */
typedef struct {
    size_t n, eps, symbol_bits;
    size_t field_bits; /* 1, with first = step = 1; or symbol_bits, which then divides 8 and m */
    size_t first;      /* 0 or 1 */
    size_t step;       /* 1; or 2^field_bits - 1 with eps = first = 1, for Hamming's code */
} sc_bch_shape;

/* Evaluates one byte of a syndrome at a zero β. */
typedef struct {
    uint32_t log[256];    /* the logarithm of each byte's polynomial at β */
    uint32_t first, step; /* the logarithm of the first byte's place value, and of its fall */
} sc_bch_zero;

typedef struct {
    sc_bch_shape shape;
    size_t checks; /* check symbols: the degree of g, or n if that is less */
    size_t row_words, message_words, syndrome_words;
    sc_log_field field;
    uint64_t *remainders; /* [8][256][syndrome_words]: what each byte of a word leaves */
    uint32_t
        *by_byte; /* short rows only, [8 · row_words][256]: each byte's share of the syndrome */
    sc_bch_zero *zeros;     /* all 2 eps; the odd ones alone where g is binary */
    uint32_t subfield_step; /* the logarithm of γ */
    uint8_t symbols[256];   /* γ^k as a symbol */
} sc_bch;

/* Needs n · step < 2^m, eps <= SC_MAX_ERRORS, 1 <= symbol_bits <= 8, and a primitive modulus of
 * degree m. Call sc_bch_free whatever the status. Calls on a finished code may run side by side. */
sc_status sc_bch_init(sc_bch *code, sc_bch_shape shape, unsigned m, uint32_t modulus);
void sc_bch_free(sc_bch *code);

/* A row's syndrome is its last checks · symbol_bits bits, XOR a linear function of the others. */
sc_status sc_bch_syndromes(const sc_bch *code, const uint64_t *rows, size_t count,
                           uint64_t *syndromes);

/* The row with at most eps nonzero symbols that has each syndrome; zeros where ok is false. */
sc_status sc_bch_errors(const sc_bch *code, const uint64_t *syndromes, size_t count, uint64_t *rows,
                        uint8_t *ok);

/* A codeword is its message, then the bits that make its syndrome zero. */
sc_status sc_bch_encode(const sc_bch *code, const uint64_t *messages, size_t count, uint64_t *rows);

/* The message of the codeword within eps symbols of each row; zeros where ok is false. */
sc_status sc_bch_decode(const sc_bch *code, const uint64_t *rows, size_t count, uint64_t *messages,
                        uint8_t *ok);

#endif
