#include "digits.h"

#include <string.h>

enum { PIECE_TRITS = 4, PIECES = 81, HALF_TRITS = SC_DIGIT_TRITS / 2 };
static const uint64_t HALF = UINT64_C(3486784401); /* 3^20 < 2^32 */

sc_status sc_split_digits(const uint64_t *digits, size_t count, uint8_t *trits) {
    uint8_t pieces[PIECES][PIECE_TRITS];
    for (unsigned piece = 0; piece < PIECES; piece++)
        for (unsigned j = PIECE_TRITS, rest = piece; j--; rest /= 3)
            pieces[piece][j] = (uint8_t)(rest % 3);
    for (size_t i = 0; i < count; i++, trits += SC_DIGIT_TRITS) {
        uint32_t high = (uint32_t)(digits[i] / HALF), low = (uint32_t)(digits[i] % HALF);
        for (size_t end = HALF_TRITS; end; end -= PIECE_TRITS, high /= PIECES, low /= PIECES) {
            memcpy(trits + end - PIECE_TRITS, pieces[high % PIECES], PIECE_TRITS);
            memcpy(trits + HALF_TRITS + end - PIECE_TRITS, pieces[low % PIECES], PIECE_TRITS);
        }
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}

sc_status sc_join_trits(const uint8_t *trits, size_t count, uint64_t *digits) {
    for (size_t i = 0; i < count; i++) {
        uint64_t digit = 0;
        for (size_t j = 0; j < SC_DIGIT_TRITS; j += PIECE_TRITS, trits += PIECE_TRITS) {
            /* The product's fourth byte is the piece. No byte below it reaches 256. */
            const uint32_t bytes = trits[0] | (uint32_t)trits[1] << 8 | (uint32_t)trits[2] << 16 |
                                   (uint32_t)trits[3] << 24;
            digit = digit * PIECES + (bytes * UINT32_C(0x1b090301) >> 24);
        }
        digits[i] = digit;
        if (sc_should_stop_at(i))
            return SC_INTERRUPTED;
    }
    return SC_OK;
}
