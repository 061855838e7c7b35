/* One streaming pass over FASTA or FASTQ, wrapped or not, that keeps the bases. */
#ifndef SC_READS_SCAN_H
#define SC_READS_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Entries of a spelling table, which otherwise maps a byte to the ASCII letter that it means. */
enum { SC_STRAY = 0, SC_SPACE = 1 };

/* A '+' line is compared with this much of its record's name. */
enum { SC_NAME_BYTES = 128 };

typedef enum {
    SC_SCAN_OK,
    SC_SCAN_NO_TITLE,
    SC_SCAN_STRAY_LETTER,
    SC_SCAN_NO_PLUS,
    SC_SCAN_OTHER_NAME,
    SC_SCAN_EXTRA_SCORES,
    SC_SCAN_TOO_LONG,
} sc_scan_fault;

typedef enum { SC_BETWEEN_RECORDS, SC_IN_BASES, SC_IN_SCORES } sc_scan_place;

/* Zero it, then set the first three fields. The rest carry a record from one call to the next. */
typedef struct {
    bool is_fastq;
    size_t max_length;
    uint8_t spelling[256];
    sc_scan_place place;
    size_t length, scores, name_length;
    uint8_t name[SC_NAME_BYTES];
} sc_scanner;

/* For `size` bytes of text, `bases` needs room for `size` bytes and `ends` for size / 2 + 1. */
typedef struct {
    uint8_t *bases;
    uint64_t *ends; /* where in `bases` each finished record ends; an open one follows the last */
    size_t base_count, record_count;
    size_t line_count; /* lines accepted, which after a fault is the index of the line at fault */
} sc_scanned;

/* Scans lines that end in '\n' (the last need not), in O(size). A FASTQ record is finished by its
 * last score, and a FASTA record by the next title. Allocates nothing. */
sc_scan_fault sc_scan(sc_scanner *scanner, const uint8_t *text, size_t size, sc_scanned *out);

size_t sc_count_line_feeds(const uint8_t *text, size_t size);

#endif
