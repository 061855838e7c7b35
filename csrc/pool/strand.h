/* The strand layer of docs/pool-format.md. A strand of `length` bases is, at two bits a base,
 *
 *     block number | row of the outer code: address, body | 24 check bits
 *
 * with all but the check bits whitened. Read as a polynomial over GF(2), it leaves a fixed residue
 * modulo the CRC-24 polynomial. The residue is a sum of one weight for each base, which is what
 * lets it roll along a read and lets repair.c price an edit in O(1). */
#ifndef SC_POOL_STRAND_H
#define SC_POOL_STRAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SC_STRAND_MIN_LENGTH = 60,
    SC_STRAND_MAX_LENGTH = 1000,
    SC_STRAND_CHECK_BITS = 24,
    /* The most bases of a noisy read that are kept: the longest strand, its slack, and one to
     * fill the last byte of a record. */
    SC_READ_MAX_LENGTH = SC_STRAND_MAX_LENGTH + SC_STRAND_MAX_LENGTH / 16 + 8 + 1,
};

typedef struct {
    size_t length;
    unsigned block_bits;
    unsigned address_bits;
    uint64_t seed;    /* of the whitening */
    uint32_t residue; /* never zero, which a run of A would satisfy */
    /* weight[flipped][i][base]: what that base adds to the residue at position i of a strand
     * (flipped = 0) or of a strand's reverse complement (flipped = 1). */
    uint32_t weight[2][SC_STRAND_MAX_LENGTH][4];
} sc_strand_format;

/* Returns false unless the length is in range, 1 ≤ block_bits + address_bits ≤ 63, and the residue
 * is a nonzero 24-bit value. */
bool sc_strand_format_init(sc_strand_format *format, size_t length, unsigned block_bits,
                           unsigned address_bits, uint64_t seed, uint32_t residue);

/* The 64-bit words in a packed row. */
size_t sc_strand_row_words(const sc_strand_format *format);

/* How far insertions and deletions are expected to move a base. */
size_t sc_strand_slack(const sc_strand_format *format);

/* The bytes in the record of a noisy read: room for a strand and its slack. */
size_t sc_strand_record_size(const sc_strand_format *format);

/* Writes the strand of each packed row in letters, `stride` bytes apart. */
void sc_strands_write(const sc_strand_format *format, uint64_t block, const uint64_t *rows,
                      size_t count, uint8_t *letters, size_t stride);

/* The block number and address that a strand names, as one number, from its first bases or, if
 * `flipped`, from the bases that end just before `head`. Reads at most 32 bases. */
uint64_t sc_strand_header(const sc_strand_format *format, const uint8_t *head, bool flipped);

/* Looks for a strand whose checksum holds, at every offset and in both directions, in O(n). Gives
 * the block number and the packed row of the first. Unknown bases count as A. */
bool sc_strand_find(const sc_strand_format *format, const uint8_t *bases, size_t n, uint64_t *block,
                    uint64_t *row);

#endif
