/* Nucleotides as bytes: A, C, G, T = 0 … 3, and SC_BASE_UNKNOWN for any other letter.
 *
 * A noisy read waits for its block as a record: two bases a byte, the first in the high half,
 * filled out with SC_BASE_END. */
#ifndef SC_POOL_BASES_H
#define SC_POOL_BASES_H

#include <stddef.h>
#include <stdint.h>

enum { SC_BASE_UNKNOWN = 4, SC_BASE_END = 15 };

/* Either case is accepted, and U is read as T. */
void sc_bases_from_letters(const uint8_t *letters, size_t n, uint8_t *bases);

/* Turns the bases into their reverse complement, in place. */
void sc_bases_flip(uint8_t *bases, size_t n);

/* Keeps the first 2 · size bases. */
void sc_record_pack(const uint8_t *bases, size_t n, uint8_t *record, size_t size);

/* Returns the number of bases. Needs room for 2 · size. */
size_t sc_record_unpack(const uint8_t *record, size_t size, uint8_t *bases);

#endif
