#include "abundance.h"

#include <string.h>

enum { K = 10, STRIDE = 5, FORGET_AFTER = 8 << SC_ABUNDANCE_BITS };

bool sc_abundance_admits(sc_abundance *abundance, const uint8_t *bases, size_t n, size_t length) {
    size_t rare = 0;
    for (size_t i = 0; i + K <= n; i += STRIDE) {
        uint64_t head;
        uint16_t tail;
        memcpy(&head, bases + i, sizeof head);
        memcpy(&tail, bases + i + sizeof head, sizeof tail);
        uint64_t hash = (head | (uint64_t)tail << 4) * 0x9E3779B97F4A7C15u;
        hash = (hash ^ hash >> 32) * 0x9E3779B97F4A7C15u;
        uint8_t *count = &abundance->counts[hash >> (64 - SC_ABUNDANCE_BITS)];
        rare += *count < SC_ABUNDANT;
        *count += *count < SC_ABUNDANT;
        /* Else chance alone would in time make every k-mer abundant. */
        if (++abundance->counted == FORGET_AFTER)
            memset(abundance, 0, sizeof *abundance);
    }
    return 2 * (rare * STRIDE + K) > sc_min(n, length) + K;
}
