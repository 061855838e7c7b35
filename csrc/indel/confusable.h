/* Finding two words that one deletion from each makes equal, without trying every pair.
 *
 * Such words agree before the first deletion and after the second, and in between one is the other
 * moved by a symbol. So they agree on their first third, or on their last, or on the middle once
 * it is moved. Each third is a search of its own, in about count^2 / 2^(its bits) steps. */
#ifndef SC_INDEL_CONFUSABLE_H
#define SC_INDEL_CONFUSABLE_H

#include "runtime.h"

enum { SC_THIRDS = 3 };

/* SC_FAILED at the first confusable pair that this third shows. The count < 2^32 words must be
 * distinct numbers of `length` >= 3 symbols, of 1 or 2 bits each and at most 63 in all. */
sc_status sc_find_confusable(const uint64_t *words, size_t count, unsigned length,
                             unsigned symbol_bits, unsigned third);

#endif
