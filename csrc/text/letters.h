/* Packed rows (symbols/symbols.h) to and from text: 01 at one bit a symbol, and ACGT at two.
 * Eight letters are converted, and checked, at a time. */
#ifndef SC_LETTERS_H
#define SC_LETTERS_H

#include "runtime.h"

/* The entry for a letter outside the alphabet. */
enum { SC_FOREIGN = INT16_MIN };

/* Packs letters of either case. False, with the row unspecified, if any is outside the alphabet. */
bool sc_pack_letters(const uint8_t *text, size_t length, unsigned bits, uint64_t *row);

/* The entries of any text. If the bytes `may_be_symbols`, and more of them are unprintable than are
 * letters of the alphabet, each is its own entry. */
void sc_read_letters(const uint8_t *text, size_t length, unsigned bits, bool may_be_symbols,
                     int16_t *entries);

/* In upper case, with N for each entry of a wide row that is outside the alphabet. */
void sc_spell_row(const uint64_t *row, size_t length, unsigned bits, bool wide, uint8_t *text);

#endif
