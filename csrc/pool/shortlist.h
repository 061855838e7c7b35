/* Picks out the noisy reads that may fill a vacancy, from their headers alone. */
#ifndef SC_POOL_SHORTLIST_H
#define SC_POOL_SHORTLIST_H

#include "strand.h"

/* Sets listed[i] if record i, taken in either direction, names this block and an address that is
 * set in `vacant`, which has 2^address_bits entries. It misses a read with an error in that name.
 */
void sc_shortlist(const sc_strand_format *format, uint64_t block, const uint8_t *vacant,
                  const uint8_t *records, size_t count, uint8_t *listed);

#endif
