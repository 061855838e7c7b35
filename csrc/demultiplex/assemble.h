/* Finds the strands in windows of reads, with no primer and no known start: behind tags, ligated,
 * round a circle, or in fragments. Linear in the windows.
 *
 * Each k-mer that no contig has covered seeds one. The checksum says where in it a strand lies, or
 * else the place where the reads cease to agree does. */
#ifndef SC_DEMULTIPLEX_ASSEMBLE_H
#define SC_DEMULTIPLEX_ASSEMBLE_H

#include "records.h"

/* The windows are those of windows.h, at most SC_INDEX_MAX_BYTES of them, from about `strands`
 * strands of a pool with that many blocks. */
sc_status sc_assemble(const sc_strand_format *format, uint64_t blocks, size_t strands,
                      const uint8_t *windows, size_t count, sc_records *out);

#endif
