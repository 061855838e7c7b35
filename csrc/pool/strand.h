/* The strand layer of the pool formats. A strand of `length` bases is, at two bits a base,
 *
 *     block number | row of the outer code: address, body | check bits
 *
 * with all but the check bits whitened. In format 2 it is cut into segments, and each starts with a
 * salt that picks its mask. Format 1 is the case of one segment, no salt and 24 check bits.
 *
 * Read as a polynomial over GF(2), a strand leaves a fixed residue modulo a CRC polynomial. The
 * residue is a sum of one weight for each base, which is what lets it roll along a read and lets
 * repair.c price an edit in O(1). */
#ifndef SC_POOL_STRAND_H
#define SC_POOL_STRAND_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    SC_STRAND_MIN_LENGTH = 60,
    SC_STRAND_MAX_LENGTH = 1000,
    SC_STRAND_MAX_WORDS = SC_STRAND_MAX_LENGTH / 32 + 2,
    SC_STRAND_MAX_SEGMENTS = 128,
    SC_STRAND_MAX_SALT_BITS = 24,
    SC_STRAND_MIN_CHECK_BITS = 8,
    SC_STRAND_MAX_CHECK_BITS = 32,
    /* Any narrower check is short: it holds by chance often enough to matter. */
    SC_STRAND_FULL_CHECK_BITS = 24,
    /* The most bases of a noisy read that are kept: the longest strand, its slack, and one to
     * fill the last byte of a record. */
    SC_READ_MAX_LENGTH = SC_STRAND_MAX_LENGTH + SC_STRAND_MAX_LENGTH / 16 + 8 + 1,
};

/* Where the salts lie, and their widths in bits. The first segment has max(spacing, 32) bases, the
 * last has what is left, and the others have `spacing`, a multiple of 4. All zeros is no salt. */
typedef struct {
    unsigned first, later_segments, spacing, middle, last;
} sc_salts;

/* In bits. A segment is its salt, its share of the block number and row, and, if it is the last,
 * the check bits. */
typedef struct {
    uint16_t start, size, salt_bits, share_start, share_bits;
} sc_segment;

typedef struct {
    size_t length;
    unsigned block_bits, address_bits, check_bits;
    size_t row_bits;
    size_t header_bases;    /* the block number and address depend on these alone */
    size_t trusted_offsets; /* a search of more than these in one read hits by chance too often */
    uint64_t seed;          /* of the whitening */
    uint32_t residue;       /* never zero, which a run of A would satisfy */
    uint64_t polynomial;
    size_t segment_count;
    sc_segment segments[SC_STRAND_MAX_SEGMENTS];
    /* weight[flipped][i][base]: what that base adds to the residue at position i of a strand
     * (flipped = 0) or of a strand's reverse complement (flipped = 1). */
    uint32_t weight[2][SC_STRAND_MAX_LENGTH][4];
    /* crc[i][byte]: byte · x^(8i + check_bits) modulo the polynomial, at the top of 32 bits. */
    uint32_t crc[8][256];
} sc_strand_format;

/* Returns false unless the length and widths are in range, each segment has room for its fields,
 * the first salt and header have 1 to 63 bits, and the residue is nonzero and fits the check.
 * `salts` may be NULL. */
bool sc_strand_format_init(sc_strand_format *format, size_t length, unsigned block_bits,
                           unsigned address_bits, unsigned check_bits, const sc_salts *salts,
                           uint64_t seed, uint32_t residue);

static inline bool sc_strand_check_is_short(const sc_strand_format *format) {
    return format->check_bits < SC_STRAND_FULL_CHECK_BITS;
}

/* The 64-bit words in a packed row. */
size_t sc_strand_row_words(const sc_strand_format *format);

/* How far insertions and deletions are expected to move a base. */
size_t sc_strand_slack(const sc_strand_format *format);

/* The bytes in the record of a noisy read: room for a strand and its slack. */
size_t sc_strand_record_size(const sc_strand_format *format);

/* Writes the strand of each packed row in letters, `stride` bytes apart, with every salt zero. */
void sc_strands_write(const sc_strand_format *format, uint64_t block, const uint64_t *rows,
                      size_t count, uint8_t *letters, size_t stride);

/* The block number and address that a strand names, as one number, from its first bases or, if
 * `flipped`, from the bases that end just before `head`. Reads header_bases ≤ 32 of them. */
uint64_t sc_strand_header(const sc_strand_format *format, const uint8_t *head, bool flipped);

/* In all of these, unknown bases count as A. */

/* Whether the checksum holds on `length` bases or, if `flipped`, on their reverse complement. */
bool sc_strand_holds(const sc_strand_format *format, const uint8_t *bases, bool flipped);

/* The block number and packed row of those bases, whether or not the checksum holds. */
void sc_strand_read(const sc_strand_format *format, const uint8_t *bases, bool flipped,
                    uint64_t *block, uint64_t *row);

/* The first offset at which the checksum holds in either direction, or n if there is none. O(n). */
size_t sc_strand_locate(const sc_strand_format *format, const uint8_t *bases, size_t n,
                        bool *flipped);

/* Reads the strand that sc_strand_locate finds. Declines one whose short check holds in both
 * directions, since nothing here tells which is meant. */
bool sc_strand_find(const sc_strand_format *format, const uint8_t *bases, size_t n, uint64_t *block,
                    uint64_t *row);

#endif
