/* Words of n symbols below any q, to and from one digit and some plain bits, in O(n) and with next
 * to no loss: head_radix · 2^tail_bits falls short of q^n by a factor of at most 1 - n · 2^-59.
 *
 * The head is the state of a running division. For each group of symbols, as many as fit a packed
 * word, some bits of the tail are shifted into the state, which is then divided by q^(its symbols).
 * The remainder is the group. The shifts keep the state's range just below 2^SC_HEAD_BITS. */
#ifndef SC_BLOCK_SPELLING_H
#define SC_BLOCK_SPELLING_H

#include "divisor.h"
#include "runtime.h"

enum { SC_HEAD_BITS = 60, SC_SPELLING_TABLE_BITS = 12 };

typedef struct {
    sc_divisor values;   /* q^(its symbols) */
    uint64_t inverse[3]; /* 2^192 over that, rounded down, highest word first */
    unsigned bits;       /* packed */
    unsigned lookups;    /* after the first */
    uint64_t first;      /* the values of the first look-up, which may be short */
} sc_symbol_group;

typedef struct {
    uint64_t head_radix;
    size_t tail_bits, word_bits, groups;
    sc_symbol_group whole, last;
    uint8_t *shifts;  /* for each group, the bits of the tail that it takes in */
    uint64_t *ranges; /* and the range of the state before it does */
    /* Packed symbols to their number: each level joins the lanes of the one before in pairs. */
    unsigned symbol_bits, levels;
    uint64_t lane_masks[6], lane_gaps[6];
    /* The reverse, several symbols at a look-up. */
    uint64_t lookup_values;
    uint16_t packed[1 << SC_SPELLING_TABLE_BITS];
} sc_spelling;

/* Row i of a table lies in one bit string, from bit start + i · stride on. Words of symbols
 * have a stride that is a multiple of 64. */
typedef struct {
    uint64_t *words;
    size_t start, stride;
} sc_bit_rows;

/* Needs n >= 1 and 2 <= q <= 256. Call sc_spelling_free whatever the status. Calls with one plan
 * may run side by side, if they write to different 64-bit words. */
sc_status sc_spelling_init(sc_spelling *plan, size_t n, unsigned q);
void sc_spelling_free(sc_spelling *plan);

/* XORs the packed symbols of each head and tail into `words`. Needs heads below head_radix. */
sc_status sc_spell(const sc_spelling *plan, const uint64_t *heads, sc_bit_rows tails, size_t count,
                   sc_bit_rows words);

/* The inverse, which XORs into `tails`. Needs symbols below q. A word that nothing spells gets
 * head_radix for its head, and any tail. */
sc_status sc_read_spelling(const sc_spelling *plan, sc_bit_rows words, size_t count,
                           uint64_t *heads, sc_bit_rows tails);

#endif
