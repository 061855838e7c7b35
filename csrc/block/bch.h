/* Shortened binary BCH codes on packed rows.
 *
 * A word of n bits is a polynomial, its first bit the coefficient of x^(n-1), and its syndrome is
 * the remainder modulo the generator g, whose zeros are α^1 ... α^(2 eps). A word of symbols with
 * several bits has one codeword in each bit plane. Packed, that is a multiple of g(x^planes), so
 * one table-driven division serves every symbol size. */
#ifndef SC_BLOCK_BCH_H
#define SC_BLOCK_BCH_H

#include "log_field.h"

/* Evaluates one byte of a syndrome at β = α^j, for an odd j. */
typedef struct {
    uint32_t log[256];    /* the logarithm of each byte's polynomial at β */
    uint32_t first, step; /* the logarithm of the first byte's place value, and of β^-8 */
} sc_bch_zero;

typedef struct {
    size_t n, eps, planes;
    size_t checks; /* check symbols: the degree of g, or n if that is less */
    size_t row_words, message_words, syndrome_words;
    sc_log_field field;
    uint64_t *remainders; /* [8][256][syndrome_words]: what each byte of a word leaves */
    uint32_t
        *by_byte; /* short rows only, [8 · row_words][256]: each byte's share of the syndrome */
    sc_bch_zero *zeros; /* eps of them */
} sc_bch;

/* Needs n < 2^m <= 2^16, eps <= SC_MAX_ERRORS, 1 <= planes <= 8, and a primitive modulus of degree
 * m. Call sc_bch_free whatever the status. Calls on a finished code may run side by side. */
sc_status sc_bch_init(sc_bch *code, size_t n, size_t eps, size_t planes, unsigned m,
                      uint32_t modulus);
void sc_bch_free(sc_bch *code);

/* A row's syndrome is its last checks · planes bits, XOR a linear function of the others. */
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
