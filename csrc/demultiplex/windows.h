/* Cuts a read in which no strand's start is known into windows, and bins those so that the reads of
 * one strand meet. O(n).
 *
 * With one bin the windows tile the read. With more, each minimizer (Roberts et al., Bioinformatics
 * 20(18), 2004) sends the window around it, which holds any strand that the minimizer is in, to a
 * bin named by its hash. A strand has two or three, and most of its reads share each. */
#ifndef SC_DEMULTIPLEX_WINDOWS_H
#define SC_DEMULTIPLEX_WINDOWS_H

#include "abundance.h"
#include "records.h"

/* The bytes in a window, which is packed as a record is. */
static inline size_t sc_window_size(const sc_strand_format *format) {
    return 2 * sc_strand_record_size(format);
}

/* Returns how many it added, which leaves out those that `abundance` does not admit. */
size_t sc_add_windows(const sc_strand_format *format, uint64_t bins, sc_abundance *abundance,
                      const uint8_t *bases, size_t n, sc_records *windows);

#endif
