#include "shortlist.h"

#include "bases.h"

static bool names_vacancy(const sc_strand_format *format, uint64_t block, const uint8_t *vacant,
                          const uint8_t *head, bool flipped) {
    uint64_t address = sc_strand_header(format, head, flipped) ^ block << format->address_bits;
    return address >> format->address_bits == 0 && vacant[address];
}

void sc_shortlist(const sc_strand_format *format, uint64_t block, const uint8_t *vacant,
                  const uint8_t *records, size_t count, uint8_t *listed) {
    size_t size = sc_strand_record_size(format), length = format->length;
    uint8_t bases[SC_READ_MAX_LENGTH];
    for (size_t i = 0; i < count; i++) {
        size_t n = sc_record_unpack(records + i * size, size, bases);
        listed[i] = n >= format->header_bases &&
                    (names_vacancy(format, block, vacant, bases, false) ||
                     (n < 2 * size && names_vacancy(format, block, vacant, bases + n, true)) ||
                     (n > length && names_vacancy(format, block, vacant, bases + length, true)));
    }
}
