#include "records.h"

#include "pool/bases.h"

enum { MOST_UNKNOWN = 2 };

void sc_records_add(sc_records *records, const uint8_t *bases, size_t n, size_t size) {
    uint8_t *record = sc_list_grow(&records->records, size);
    if (record)
        sc_record_pack(bases, n, record, size);
    records->count++;
    records->first_route = records->routes.size / sizeof(sc_route);
}

void sc_records_route(sc_records *records, uint64_t bin) {
    const sc_route *routes = records->routes.items;
    for (size_t i = records->first_route; i < records->routes.size / sizeof *routes; i++)
        if (routes[i].bin == bin)
            return;
    sc_list_add(&records->routes, &(sc_route){bin, records->count - 1}, sizeof(sc_route));
}

void sc_records_route_by_header(sc_records *records, const sc_strand_format *format,
                                uint64_t blocks, const uint8_t *head, bool flipped) {
    uint8_t header[32];
    size_t n = format->header_bases, unknown[MOST_UNKNOWN], count = 0;
    memcpy(header, flipped ? head - n : head, n);
    if (flipped)
        sc_bases_flip(header, n);
    for (size_t i = 0; i < n && count < MOST_UNKNOWN; i++)
        if (header[i] == SC_BASE_UNKNOWN)
            unknown[count++] = i;
    for (unsigned filling = 0; filling < 1u << 2 * count; filling++) {
        for (size_t i = 0; i < count; i++)
            header[unknown[i]] = filling >> 2 * i & 3;
        uint64_t block = sc_strand_header(format, header, false) >> format->address_bits;
        if (block < blocks)
            sc_records_route(records, block);
    }
}

void sc_records_release(sc_records *records) {
    sc_list_release(&records->records);
    sc_list_release(&records->routes);
}
