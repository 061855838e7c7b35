/* Takes the reads from FASTA or FASTQ, wrapped or not, and goes on past what is broken.
 *
 * A text can be scanned in pieces that meet at anchors. An anchor is any FASTA title, or the title
 * of a whole FASTQ record if its length differs from that of the first line of bases. Scores cannot
 * pass for one: unwrapped they are followed by a title, and wrapped their lines are equally long.
 * No accepted record holds an anchor, so a scan from the start stops at every one. */
#ifndef SC_READS_SCAN_H
#define SC_READS_SCAN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Entries of a spelling table, which otherwise maps a byte to the ASCII letter that it means. */
enum { SC_STRAY = 0, SC_SPACE = 1 };

typedef enum {
    SC_SCAN_OK,
    SC_SCAN_NO_TITLE,
    SC_SCAN_STRAY_LETTER,
    SC_SCAN_NO_PLUS,
    SC_SCAN_NO_BASES,
    SC_SCAN_SCORE_COUNT,
    SC_SCAN_TOO_LONG,
    SC_SCAN_UNFINISHED, /* the text ends within the record */
} sc_scan_fault;

/* What follows a text: more of it, the end of the file, or a loss. */
typedef enum { SC_MORE, SC_END, SC_GAP } sc_scan_ending;

typedef struct {
    bool is_fastq;
    size_t max_length;
    uint8_t spelling[256];
    bool stops_at_fault;
    bool is_named, any_suffix; /* write reads as named.h packs them, and not as lines */
    uint16_t source;
    bool is_seeking;   /* state: all before the next anchor is another piece's */
    bool is_in_damage; /* state: the lines at hand belong to a fault that is counted */
} sc_scanner;

/* `reads` needs room for the text's size, and if they are named for 16 bytes more a line. */
typedef struct {
    uint8_t *reads;
    size_t size, read_count;
    size_t consumed; /* the rest of the text must start the next */
    size_t fault_count;
    sc_scan_fault fault;           /* the first, */
    size_t fault_at, fault_length; /* the start of its line, and its record's bases */
    bool is_cut_off, is_done;
} sc_scanned;

/* Scans lines that end in '\n', in O(size) for all but contrived texts, which cost O(size log
 * size). It is done at the first anchor at or after `seam`. Allocates nothing. */
void sc_scan(sc_scanner *scanner, const uint8_t *text, size_t size, sc_scan_ending ending,
             size_t seam, sc_scanned *out);

/* Spells lines of bases, without the blank ones, up to the first that has a stray letter. Sets
 * `size`, `read_count` and `consumed`. */
void sc_scan_list(const uint8_t *spelling, const uint8_t *text, size_t size, sc_scanned *out);

size_t sc_count_line_feeds(const uint8_t *text, size_t size);

#endif
