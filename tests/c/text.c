/* Letters against their definition, with every buffer at its exact size. */
#include <string.h>

#include "check.h"
#include "symbols/symbols.h"
#include "text/letters.h"

static void test_letters(size_t length, unsigned bits) {
    const char *upper = bits == 1 ? "01" : "ACGT", *either = bits == 1 ? "01" : "ACGTacgt";
    size_t words = (length * bits + 63) / 64;
    uint8_t *symbols = sc_alloc(length, 1), *text = sc_alloc(length, 1),
            *back = sc_alloc(length, 1);
    uint64_t *row = sc_alloc(words, 8), *expected = sc_alloc(words, 8);
    int16_t *entries = sc_alloc(length, 2);
    for (size_t i = 0; i < length; i++) {
        size_t letter = random_below(strlen(either));
        symbols[i] = letter % 4, text[i] = (uint8_t)either[letter];
    }
    CHECK(!sc_pack_table(symbols, 1, length, bits, expected));
    CHECK(sc_pack_letters(text, length, bits, row) && !memcmp(row, expected, 8 * words));
    sc_spell_row(row, length, bits, false, back);
    sc_read_letters(symbols, length, bits, true, entries);
    for (size_t i = 0; i < length; i++)
        CHECK(back[i] == upper[symbols[i]] && entries[i] == symbols[i]);
    for (unsigned byte = 0; length && byte < 256; byte++) {
        size_t at = random_below(length);
        uint8_t kept = text[at];
        bool is_letter = byte && strchr(either, (int)byte);
        text[at] = (uint8_t)byte;
        CHECK(sc_pack_letters(text, length, bits, row) == is_letter);
        sc_read_letters(text, length, bits, length > 1, entries);
        CHECK((entries[at] != SC_FOREIGN) == is_letter);
        text[at] = kept;
    }
    free(symbols), free(text), free(back), free(row), free(expected), free(entries);
}

int main(void) {
    for (size_t length = 0; length < 200; length++)
        test_letters(length, 1), test_letters(length, 2);
    uint8_t text[4];
    sc_spell_row(&(uint64_t){UINT64_C(0x0003800000040001)}, 4, 2, true, text);
    CHECK(!memcmp(text, "TNNC", 4));
    puts("text: ok");
}
