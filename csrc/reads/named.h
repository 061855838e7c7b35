/* Named reads, packed end to end: each is an unaligned sc_named, then its bases. */
#ifndef SC_READS_NAMED_H
#define SC_READS_NAMED_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "runtime.h"

typedef struct {
    uint64_t key; /* a hash of the name without its mate mark; mates share it */
    uint32_t length;
    uint16_t source; /* the file; 2k and 2k + 1 are two that belong together */
    uint16_t side;   /* the mate mark, from 1, or 0 if the name has none */
} sc_named;

enum { SC_BUCKETS = 256 };

/* Sets the key and side from a title without its '@' or '>'. The marks are Illumina's " 1:N:" and
 * a final "/1", and with `any_suffix` also such as ".1", "_2" and "-R1". */
void sc_read_name(const uint8_t *title, size_t size, bool any_suffix, sc_named *read);

/* How many reads there are, or SIZE_MAX if the last is not whole. The rest trust their input. */
size_t sc_count_named(const uint8_t *reads, size_t size);

/* Where the first read at or after `offset` starts. */
size_t sc_named_boundary(const uint8_t *reads, size_t size, size_t offset);

/* Writes a line for each read, and returns the bytes written, which are at most `size`. */
size_t sc_named_to_text(const uint8_t *reads, size_t size, uint8_t *text);

/* Sorts stably by the byte key >> shift. `starts` gets SC_BUCKETS + 1 offsets into `sorted`. */
void sc_bucket_named(const uint8_t *reads, size_t size, unsigned shift, uint8_t *sorted,
                     uint64_t *starts);

/* Each needs room for the size of the input. */
typedef struct {
    uint8_t *text, *waiting;
    size_t text_size, waiting_size;
} sc_paired;

/* A hash join, in O(size) time and at most 40 bytes a read. Each read is paired with the earliest
 * free one of its name, unless both have one mark and one source; without `across_sources`, only
 * within sources that belong together. A pair is a line with a tab, a read shorter than `shortest`
 * is a line at once, and the others wait, in order. Needs size < 2^32. */
sc_status sc_pair_named(const uint8_t *reads, size_t size, size_t shortest, bool across_sources,
                        sc_paired *out);

#endif
