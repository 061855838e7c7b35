/* Noisy reads on their way to the blocks that they may belong to. A record starts where a strand,
 * or a strand's reverse complement, is taken to start. */
#ifndef SC_DEMULTIPLEX_RECORDS_H
#define SC_DEMULTIPLEX_RECORDS_H

#include "list.h"
#include "pool/strand.h"

typedef struct {
    uint64_t bin, record;
} sc_route;

/* Starts as zeros. */
typedef struct {
    size_t count, first_route; /* the latter is the last record's */
    sc_list records, routes;
} sc_records;

/* Keeps the first 2 · size bases. */
void sc_records_add(sc_records *records, const uint8_t *bases, size_t n, size_t size);

/* Sends the last record to a bin, unless it goes there already. */
void sc_records_route(sc_records *records, uint64_t bin);

/* Sends it to the block that a header names, or to each that it could name if one or two of its
 * bases are unknown. `head` and `flipped` are as for sc_strand_header. */
void sc_records_route_by_header(sc_records *records, const sc_strand_format *format,
                                uint64_t blocks, const uint8_t *head, bool flipped);

static inline bool sc_records_failed(const sc_records *records) {
    return records->records.failed || records->routes.failed;
}

void sc_records_release(sc_records *records);

#endif
