#include "indel/vt.h"

#include <string.h>

#include "indel/planes.h"

/* Eight symbols at a time: one product adds up the bytes of a word into its top byte. */
static const uint64_t EACH_BYTE = UINT64_C(0x0101010101010101);
static const uint64_t BYTE_PLACES = UINT64_C(0x0102030405060708);
_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "BYTE_PLACES assumes little-endian");

static uint64_t load(const uint8_t *symbols) {
    uint64_t eight;
    memcpy(&eight, symbols, sizeof eight);
    return eight;
}

static uint64_t add_bytes(uint64_t eight) {
    return eight * EACH_BYTE >> 56;
}

/* A byte for each of eight places: 1 where the symbol is less than the next. Reads nine. */
static uint64_t find_ascents(const uint8_t *x) {
    return (load(x + 1) + 3 * EACH_BYTE - load(x)) >> 2 & EACH_BYTE;
}

typedef struct {
    uint64_t plain, weighted;
} sums;

/* The sums of x[i] and of i * x[i]. */
static sums sum_symbols(const uint8_t *x, size_t n) {
    sums total = {0, 0};
    size_t i = 0;
    for (; i + 8 <= n; i += 8) {
        uint64_t eight = load(x + i), count = add_bytes(eight);
        total.plain += count;
        total.weighted += i * count + (eight * BYTE_PLACES >> 56);
    }
    for (; i < n; i++) {
        total.plain += x[i];
        total.weighted += (i + 1) * x[i];
    }
    return total;
}

/* The differential syndrome, unreduced. Its sum telescopes into Tenengolts's: the sum of the
 * symbols, plus 4i for each ascent x[i] < x[i + 1]. */
static uint64_t sum_differences(const uint8_t *x, size_t n) {
    uint64_t symbols = 0, ascents = 0;
    size_t i = 0;
    for (; i + 8 < n; i += 8) {
        uint64_t rising = find_ascents(x + i);
        symbols += add_bytes(load(x + i));
        ascents += i * add_bytes(rising) + (rising * BYTE_PLACES >> 56);
    }
    for (; i < n; i++) {
        symbols += x[i];
        ascents += i + 1 < n && x[i] < x[i + 1] ? i + 1 : 0;
    }
    return symbols + 4 * ascents;
}

/* (a - b) mod modulus, for a < modulus. */
static uint64_t subtract(uint64_t a, uint64_t b, uint64_t modulus) {
    b = sc_reduce(b, modulus);
    return a >= b ? a - b : a + modulus - b;
}

uint64_t sc_vt_syndrome(const uint8_t *word, size_t n, unsigned symbol_bits) {
    uint64_t sum = symbol_bits == 1 ? sum_symbols(word, n).weighted : sum_differences(word, n);
    return sc_reduce(sum, sc_vt_modulus(n, symbol_bits));
}

/* Tenengolts's form at q = 4. The padding makes no ascent. */
SC_BIT_TWIDDLING
static sc_status sum_rows(const uint64_t *row, size_t count, unsigned skipped, size_t n, unsigned b,
                          uint64_t *syndromes) {
    const size_t size = ((skipped + n) * b + 63) / 64;
    const uint64_t low = sc_plane_mask(2, 0);
    for (size_t r = 0; r < count; r++, row += size) {
        if (r % 1024 == 1023 && sc_should_stop())
            return SC_INTERRUPTED;
        sc_plane_sums total = {0, 0};
        uint64_t symbols = 0, kept = ~UINT64_C(0) >> skipped * b;
        for (size_t i = 0; i < size; i++, kept = ~UINT64_C(0)) {
            const uint64_t word = row[i] & kept;
            if (b == 1) {
                sc_add_ones(&total, word, i, 1);
                continue;
            }
            const uint64_t next = word << 2 | (i + 1 < size ? row[i + 1] >> 62 : 0);
            const uint64_t less = ~word & next, equal = ~(word ^ next);
            sc_add_ones(&total, (less >> 1 | (equal >> 1 & less)) & low & kept, i, 2);
            symbols += sc_count_ones(word) + sc_count_ones(word & ~low);
        }
        const uint64_t places = total.places - skipped * total.ones;
        syndromes[r] = sc_reduce(b == 1 ? places : symbols + 4 * places, sc_vt_modulus(n, b));
    }
    return SC_OK;
}

sc_status sc_vt_syndromes(const uint64_t *rows, size_t count, unsigned skipped, size_t n,
                          unsigned symbol_bits, uint64_t *syndromes) {
    return sum_rows(rows, count, skipped, n, symbol_bits, syndromes);
}

/* Where the one edit goes, and the symbol that it puts in or takes out. */
typedef struct {
    size_t place;
    uint8_t symbol;
} repair;

/* The length of the shortest prefix that holds `count` copies of `bit`, which x must have. */
static size_t prefix_with(const uint8_t *x, size_t length, uint8_t bit, uint64_t count) {
    size_t i = 0;
    for (; i + 8 <= length; i += 8) {
        uint64_t ones = add_bytes(load(x + i)), copies = bit ? ones : 8 - ones;
        if (copies >= count)
            break;
        count -= copies;
    }
    for (; count; i++)
        count -= x[i] == bit;
    return i;
}

/* Levenshtein's rule: a 0 adds to the syndrome the ones after it, and a 1 adds all the ones, itself
 * included, and the zeros before it. */
static repair locate_bit(const uint8_t *x, size_t length, uint64_t syndrome, size_t n) {
    const sums total = sum_symbols(x, length);
    const uint64_t ones = total.plain, lack = subtract(syndrome, total.weighted, n + 1);
    if (length < n)
        return lack <= ones ? (repair){prefix_with(x, length, 1, ones - lack), 0}
                            : (repair){prefix_with(x, length, 0, lack - ones - 1), 1};
    const uint64_t excess = n + 1 - lack;
    if (lack == 0 || excess == ones)
        return lack == 0 ? (repair){n, x[n]} : (repair){0, x[0]};
    return excess < ones ? (repair){prefix_with(x, length, 1, ones - excess), 0}
                         : (repair){prefix_with(x, length, 0, excess - ones), 1};
}

/* The syndrome mod 4 gives the symbol. The rest is what that symbol adds to the weighted ascents:
 * one for each later ascent, and its place if it makes a new one. The place is SIZE_MAX if none
 * fits. */
static repair locate_base(const uint8_t *x, size_t length, uint64_t syndrome, size_t n) {
    const size_t extra = length > n;
    const uint64_t lack = subtract(syndrome, sum_differences(x, length), 4 * n);
    const uint64_t change = extra && lack ? 4 * n - lack : lack, wanted = change / 4;
    const uint8_t symbol = change % 4;
    uint64_t later = 0;
    for (size_t place = n + extra; place-- > 0;) {
        const size_t next = place + extra;
        if (place >= 8 && next < length && wanted) {
            const uint64_t most = later + add_bytes(find_ascents(x + next - 8)) + 1;
            if (wanted > most && (wanted < later + place - 7 || wanted > most + place)) {
                later = most - 1; /* none of these eight places can fit */
                place -= 7;
                continue;
            }
        }
        const uint8_t before = place ? x[place - 1] : 0, after = next < length ? x[next] : 0;
        const int new_ascents = (before < symbol) + (symbol < after) - (before < after);
        const uint64_t added = later + (symbol < after) + (new_ascents ? place : 0);
        if ((added == wanted || added == wanted + n) && (!extra || x[place] == symbol))
            return (repair){place, symbol};
        later += next && x[next - 1] < after;
    }
    return (repair){SIZE_MAX, symbol};
}

bool sc_vt_correct(const uint8_t *received, size_t length, uint64_t syndrome, size_t n,
                   unsigned symbol_bits, uint8_t *word) {
    if (syndrome >= sc_vt_modulus(n, symbol_bits))
        return false;
    if (length == n) {
        memcpy(word, received, n);
        return sc_vt_syndrome(word, n, symbol_bits) == syndrome;
    }
    const repair fix = (symbol_bits == 1 ? locate_bit : locate_base)(received, length, syndrome, n);
    if (fix.place > n || (length > n && received[fix.place] != fix.symbol))
        return false;
    memcpy(word, received, fix.place);
    if (length > n) {
        memcpy(word + fix.place, received + fix.place + 1, n - fix.place);
    } else {
        word[fix.place] = fix.symbol;
        memcpy(word + fix.place + 1, received + fix.place, length - fix.place);
    }
    return true;
}

/* At q = 2 the check bits are at the places 1, 2, 4, ..., and hold the binary digits of a number
 * that is at most n. */
static void encode_binary(const uint8_t *message, uint64_t syndrome, size_t n, uint8_t *word) {
    for (size_t check = 1; check <= n; check *= 2) {
        size_t count = sc_min(2 * check - 1, n) - check;
        word[check - 1] = 0;
        memcpy(word + check, message, count);
        message += count;
    }
    const uint64_t lack = subtract(syndrome, sum_symbols(word, n).weighted, n + 1);
    for (size_t check = 1; check <= n; check *= 2)
        word[check - 1] = (lack & check) != 0;
}

static bool extract_binary(const uint8_t *word, size_t n, uint8_t *message) {
    size_t checks = 0;
    for (size_t check = 1; check <= n; check *= 2) {
        size_t count = sc_min(2 * check - 1, n) - check;
        checks += check * word[check - 1];
        memcpy(message, word + check, count);
        message += count;
    }
    return checks <= n;
}

/* At q = 4 the message lies in the differences. Those at the places 1, 4, 16, ... hold the digits
 * of a number below n, and the last difference counts n's. A top digit that can only be 0 or 1
 * leaves its high bit to the message. */
static bool has_spare_bit(size_t check, size_t n) {
    return 2 * check >= n;
}

/* Replaces each difference by the sum, mod 4, of it and all after it. */
static void undo_differences(uint8_t *word, size_t n) {
    uint64_t sum = 0;
    for (; n >= 8; n -= 8) {
        uint64_t eight = (__builtin_bswap64(load(word + n - 8)) + sum) * EACH_BYTE & 3 * EACH_BYTE;
        sum = eight >> 56;
        eight = __builtin_bswap64(eight);
        memcpy(word + n - 8, &eight, sizeof eight);
    }
    while (n--)
        word[n] = (uint8_t)(sum = (sum + word[n]) % 4);
}

static void encode_quaternary(const uint8_t *restrict message, uint64_t syndrome, size_t n,
                              uint8_t *restrict word) {
    word[n - 1] = 0;
    for (size_t check = 1; check < n; check *= 4) {
        size_t count = sc_min(4 * check, n) - 1 - check;
        word[check - 1] = has_spare_bit(check, n) ? 2 * *message++ : 0;
        for (size_t i = 0; i < count; i++)
            word[check + i] = (uint8_t)(2 * message[2 * i] + message[2 * i + 1]);
        message += 2 * count;
    }
    const uint64_t lack = subtract(syndrome, sum_symbols(word, n).weighted, 4 * n);
    word[n - 1] = (uint8_t)((lack >= n) + (lack >= 2 * n) + (lack >= 3 * n));
    for (size_t check = 1, digits = lack - word[n - 1] * n; check < n; check *= 4, digits /= 4)
        word[check - 1] |= digits % 4;
    undo_differences(word, n);
}

static bool extract_quaternary(uint8_t *restrict word, size_t n, uint8_t *restrict message) {
    for (size_t i = 0; i + 1 < n; i++)
        word[i] = (word[i] - word[i + 1]) & 3;
    size_t checks = 0;
    for (size_t check = 1; check < n; check *= 4) {
        size_t count = sc_min(4 * check, n) - 1 - check;
        checks += check * (word[check - 1] & (has_spare_bit(check, n) ? 1 : 3));
        if (has_spare_bit(check, n))
            *message++ = word[check - 1] >> 1;
        for (size_t i = 0; i < count; i++) {
            message[2 * i] = word[check + i] >> 1;
            message[2 * i + 1] = word[check + i] & 1;
        }
        message += 2 * count;
    }
    return checks < n;
}

void sc_vt_encode(const uint8_t *message, uint64_t syndrome, size_t n, unsigned symbol_bits,
                  uint8_t *word) {
    (symbol_bits == 1 ? encode_binary : encode_quaternary)(message, syndrome, n, word);
}

bool sc_vt_extract(uint8_t *word, size_t n, unsigned symbol_bits, uint8_t *message) {
    return symbol_bits == 1 ? extract_binary(word, n, message)
                            : extract_quaternary(word, n, message);
}
