/* A text has one read a line. A pair of mates is one line, with a tab between them. */
#ifndef SC_DEMULTIPLEX_TEXT_H
#define SC_DEMULTIPLEX_TEXT_H

#include <string.h>

#include "runtime.h"

enum { SC_SHORTEST_READ = 36 }; /* any shorter says too little to be placed */

typedef struct {
    const uint8_t *letters; /* the mate's follow the tab */
    size_t n, mate_n;       /* the first is zero only in an empty line */
} sc_line;

/* Takes the next line that holds anything, and moves `text` past it. Returns false at `end`. */
static inline bool sc_next_line(const uint8_t **text, const uint8_t *end, sc_line *line) {
    while (*text < end && (**text == '\n' || **text == '\t' || **text == '\r'))
        ++*text;
    if (*text == end)
        return false;
    const uint8_t *start = *text, *stop = memchr(start, '\n', (size_t)(end - start));
    *text = stop = stop ? stop : end;
    stop -= stop[-1] == '\r';
    const uint8_t *tab = memchr(start, '\t', (size_t)(stop - start));
    *line = tab ? (sc_line){start, (size_t)(tab - start), (size_t)(stop - tab - 1)}
                : (sc_line){start, (size_t)(stop - start), 0};
    return true;
}

static inline sc_line sc_mate_of(sc_line line) {
    return (sc_line){line.letters + line.n + 1, line.mate_n, 0};
}

#endif
