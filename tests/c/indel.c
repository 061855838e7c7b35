/* The search against the literal enumeration, and every error pattern on short words. */
#include <string.h>

#include "check.h"
#include "indel/align.h"
#include "indel/code.h"
#include "indel/confusable.h"
#include "indel/edit.h"
#include "indel/hash.h"
#include "indel/literal.h"
#include "indel/vt.h"

enum { LONGEST = 640 };

/* Every word under the sanitizers, and a sample under emulation, which is slower. */
#ifdef __SANITIZE_ADDRESS__
enum { STRIDE = 1 };
#else
enum { STRIDE = 67 };
#endif

typedef struct {
    int16_t symbols[LONGEST];
    size_t length;
} word;

static word word_of(const uint8_t *symbols, size_t length) {
    word result = {.length = length};
    for (size_t i = 0; i < length; i++)
        result.symbols[i] = symbols[i];
    return result;
}

static void insert_at(word *w, size_t place, unsigned symbol) {
    memmove(w->symbols + place + 1, w->symbols + place, (w->length++ - place) * sizeof(int16_t));
    w->symbols[place] = (int16_t)symbol;
}

static void delete_at(word *w, size_t place) {
    memmove(w->symbols + place, w->symbols + place + 1, (--w->length - place) * sizeof(int16_t));
}

/* Every script of up to `edits` edits from `first` on, but for some that repeat another's word. */
static void correct_every_edit(sc_indel_batch *batch, const uint8_t *sent, uint64_t residue,
                               word *w, size_t first, unsigned edits) {
    const int64_t start = 0, stop = (int64_t)w->length;
    CHECK(sc_indel_read(batch, &(sc_indel_received){w->symbols, &start, &stop}, 0));
    CHECK(sc_indel_correct(batch, residue) == SC_OK);
    CHECK(memcmp(batch->word, sent, batch->shape.n) == 0);
    for (size_t place = first; edits && place <= w->length; place++) {
        const int before = place > first ? w->symbols[place - 1] : -1;
        for (int symbol = 0; symbol < 1 << batch->shape.symbol_bits; symbol++) {
            if (symbol == before)
                continue;
            insert_at(w, place, (unsigned)symbol);
            correct_every_edit(batch, sent, residue, w, place + 1, edits - 1);
            delete_at(w, place);
        }
        if (place < w->length && w->symbols[place] != before) {
            const unsigned symbol = (unsigned)w->symbols[place];
            delete_at(w, place);
            correct_every_edit(batch, sent, residue, w, place, edits - 1);
            insert_at(w, place, symbol);
        }
    }
}

static void check_short_words(sc_indel_shape shape, size_t stride, bool against_literal) {
    sc_indel_batch batch;
    CHECK(sc_indel_open(&batch, &shape) == SC_OK);
    for (size_t number = 0; number >> shape.n * shape.symbol_bits == 0; number += stride) {
        uint8_t sent[LONGEST];
        for (size_t i = 0; i < shape.n; i++)
            sent[i] = number >> i * shape.symbol_bits & sc_low_mask(shape.symbol_bits);
        sc_indel_hash hash, literal;
        CHECK(sc_indel_hash_words(&shape, sent, 1, false, &hash) == SC_OK);
        if (against_literal) {
            CHECK(sc_indel_hash_words(&shape, sent, 1, true, &literal) == SC_OK);
            CHECK(hash.index == literal.index && hash.residue == literal.residue);
        }
        if (shape.form == SC_INDEL_RESIDUE)
            sc_residue_draw(&batch.residue, hash.index);
        word received = word_of(sent, shape.n);
        correct_every_edit(&batch, sent, hash.residue, &received, 0, shape.eps);
    }
    sc_indel_close(&batch);
}

/* Buffers have their exact sizes, so that the sanitizer sees any overrun. */
static void check_code(sc_indel_shape shape, uint64_t coset, unsigned rounds) {
    const size_t bits = sc_indel_message_bits(&shape);
    uint8_t *message = malloc(bits), *decoded = malloc(bits), *sent = malloc(shape.n), ok;
    for (unsigned round = 0; round < rounds; round++) {
        for (size_t i = 0; i < bits; i++)
            message[i] = round ? random_word() & 1 : 0;
        CHECK(sc_indel_encode(&shape, coset, message, 1, sent) == SC_OK);
        uint64_t found;
        CHECK(sc_indel_coset_of(&shape, sent, &found) == SC_OK && found == coset);
        word received = word_of(sent, shape.n);
        const unsigned edits = shape.eps + round % 3;
        for (unsigned edit = 0; edit < edits; edit++)
            if (received.length && random_word() & 1)
                delete_at(&received, random_below(received.length));
            else
                insert_at(&received, random_below(received.length + 1),
                          (unsigned)random_below((1u << shape.symbol_bits) + 1));
        const int64_t start = 0, stop = (int64_t)received.length;
        const sc_indel_received batch = {received.symbols, &start, &stop};
        CHECK(sc_indel_decode(&shape, coset, &batch, 1, decoded, &ok) == SC_OK);
        if (sc_align_within(sent, shape.n, received.symbols, received.length, shape.eps))
            CHECK(ok && memcmp(decoded, message, bits) == 0);
        else
            CHECK(edits > shape.eps);
        CHECK(sc_indel_encode(&shape, coset, decoded, 1, sent) == SC_OK);
        CHECK(!ok || sc_align_within(sent, shape.n, received.symbols, received.length, shape.eps));
    }
    free(message);
    free(decoded);
    free(sent);
}

/* Long enough that the lists are split into parts: the residue must find every planted word. */
static void check_long_search(sc_indel_shape shape, unsigned rounds) {
    sc_indel_batch batch;
    CHECK(sc_indel_open(&batch, &shape) == SC_OK);
    sc_residue_draw(&batch.residue, 0);
    for (unsigned round = 0; round < rounds; round++) {
        uint8_t sent[LONGEST];
        for (size_t i = 0; i < shape.n; i++)
            sent[i] = (round % 4 ? random_word() : i) & sc_low_mask(shape.symbol_bits);
        word received = word_of(sent, shape.n);
        for (unsigned edit = 0; edit < shape.eps; edit++)
            if (random_word() & 1)
                delete_at(&received, random_below(received.length));
            else
                insert_at(&received, random_below(received.length + 1), random_word() & 1);
        correct_every_edit(&batch, sent, sc_residue_of(&batch.residue, sent), &received, 0, 0);
    }
    sc_indel_close(&batch);
}

/* Random, constant, or of period 2, 3 or 4, with a few symbols changed. */
static void draw_word(uint8_t *symbols, size_t n, unsigned b, unsigned round) {
    const size_t period = round % 8 < 4 ? 1 + round % 8 : n;
    for (size_t i = 0; i < n; i++)
        symbols[i] = (uint8_t)(i < period || !random_below(16) ? random_below(1u << b)
                                                               : symbols[i - period]);
}

/* So narrow a residue that about half of the words are isolated. */
static void check_isolation(size_t n, unsigned eps, unsigned b, unsigned width, unsigned rounds) {
    sc_indel_batch batch;
    CHECK(sc_indel_open(&batch, &(sc_indel_shape){SC_INDEL_RESIDUE, n, eps, b, width, 0}) == SC_OK);
    unsigned count = 0;
    for (unsigned round = 0; round < rounds; round++) {
        bool fast, literal;
        draw_word(batch.word, n, b, round);
        sc_residue_draw(&batch.residue, round);
        CHECK(sc_search_isolated(batch.search, &batch.residue, batch.word, eps, &fast) == SC_OK);
        CHECK(sc_literal_isolated(&batch.residue, batch.word, eps, &literal) == SC_OK);
        CHECK(fast == literal);
        count += fast;
    }
    CHECK(0 < count && count < rounds);
    sc_indel_close(&batch);
}

/* A residue of 64 bits isolates the word, until one weight is bent so that a chosen confusable word
 * shares it. The edits fall anywhere, or crowd together, or fall at the ends. */
static void check_planted_collisions(size_t n, unsigned eps, unsigned b, unsigned rounds) {
    sc_indel_batch batch;
    CHECK(sc_indel_open(&batch, &(sc_indel_shape){SC_INDEL_RESIDUE, n, eps, b, 64, 0}) == SC_OK);
    sc_residue *residue = &batch.residue;
    for (unsigned round = 0; round < rounds; round++) {
        draw_word(batch.word, n, b, round);
        word other = word_of(batch.word, n);
        const size_t edits = round % 7 ? eps : 1 + random_below(eps), reach = round % 3 ? n : 8;
        const size_t from = round % 2 ? n - 4 : random_below(n);
        for (size_t i = 0; i < edits; i++) {
            delete_at(&other, (from + random_below(reach)) % n);
            insert_at(&other, (from + random_below(reach)) % n, (unsigned)random_below(1u << b));
        }
        size_t place = n;
        for (size_t i = 0; i < n; i++)
            if ((batch.candidate[i] = (uint8_t)other.symbols[i]) != batch.word[i])
                place = i;
        sc_residue_draw(residue, round);
        if (place < n) {
            const unsigned change = batch.candidate[place] ^ batch.word[place];
            const uint64_t gap =
                sc_residue_of(residue, batch.word) ^ sc_residue_of(residue, batch.candidate);
            for (unsigned symbol = 0; symbol >> b == 0; symbol++)
                residue->weights[place << b | symbol] ^= symbol & change & -change ? gap : 0;
        }
        bool isolated;
        CHECK(sc_search_isolated(batch.search, residue, batch.word, eps, &isolated) == SC_OK);
        CHECK(isolated == (place == n));
        sc_residue_draw(residue, round);
        if (round < 8)
            CHECK(sc_search_isolated(batch.search, residue, batch.word, eps, &isolated) == SC_OK &&
                  isolated);
    }
    sc_indel_close(&batch);
}

/* Rows have their exact sizes here too. */
static uint64_t *random_row(size_t bits) {
    uint64_t *row = calloc((bits + 63) / 64, sizeof *row);
    for (size_t at = 0; at < bits; at++)
        sc_xor_bits(row, at, 1, random_word() & 1);
    return row;
}

static void check_packed_syndrome(unsigned skipped, size_t n, unsigned b) {
    uint64_t *row = random_row((skipped + n) * b), syndrome;
    uint8_t symbols[LONGEST];
    for (size_t i = 0; i < n; i++)
        symbols[i] = (uint8_t)sc_get_bits(row, (skipped + i) * b, b);
    CHECK(sc_vt_syndromes(row, 1, skipped, n, b, &syndrome) == SC_OK);
    CHECK(syndrome == sc_vt_syndrome(symbols, n, b));
    free(row);
}

/* Each edit at each place, with an entry outside the alphabet as well. */
static void check_edit_code(size_t n, unsigned b) {
    const size_t bits = sc_edit_message_bits(n, b);
    uint64_t *message = random_row(bits), *decoded = random_row(bits), *row = random_row(n * b);
    CHECK(sc_edit_encode(n, b, message, 1, row) == SC_OK);
    word sent = {.length = n};
    for (size_t i = 0; i < n; i++)
        sent.symbols[i] = (int16_t)sc_get_bits(row, i * b, b);
    for (size_t place = 0; place <= n; place++)
        for (unsigned kind = 0; kind < 4; kind++) {
            word received = sent;
            if (kind & 1 && place < n)
                delete_at(&received, place);
            if (kind & 2)
                insert_at(&received, place, (unsigned)random_below((1u << b) + 1));
            const int64_t start = 0, stop = (int64_t)received.length;
            const sc_indel_received batch = {received.symbols, &start, &stop};
            uint8_t ok;
            CHECK(sc_edit_decode(n, b, &batch, 1, decoded, &ok) == SC_OK && ok);
            CHECK(memcmp(decoded, message, (bits + 63) / 64 * sizeof *message) == 0);
        }
    free(message);
    free(decoded);
    free(row);
}

static uint64_t without_symbol(uint64_t number, unsigned after, unsigned b) {
    return number >> (after + 1) * b << after * b | (number & sc_low_mask(after * b));
}

static bool share_a_deletion(uint64_t x, uint64_t y, unsigned length, unsigned b) {
    for (unsigned i = 0; i < length; i++)
        for (unsigned j = 0; j < length; j++)
            if (without_symbol(x, i, b) == without_symbol(y, j, b))
                return true;
    return false;
}

static bool any_confusable(const uint64_t *words, size_t count, unsigned length, unsigned b) {
    bool found = false;
    for (unsigned third = 0; third < SC_THIRDS; third++) {
        const sc_status status = sc_find_confusable(words, count, length, b, third);
        CHECK(status <= SC_FAILED);
        found |= status == SC_FAILED;
    }
    return found;
}

static void check_every_pair(unsigned length, unsigned b) {
    for (uint64_t x = 0; x >> length * b == 0; x++)
        for (uint64_t y = 0; y < x; y++)
            CHECK(any_confusable((uint64_t[]){x, y}, 2, length, b) ==
                  share_a_deletion(x, y, length, b));
}

/* Enough words that they are grouped by whole thirds. The last is planted next to the first. */
static void check_planted_pairs(unsigned length, unsigned b) {
    enum { COUNT = 1100 };
    uint64_t words[COUNT];
    size_t count = 0;
    while (count < COUNT - 1) {
        words[count] = random_word() & sc_low_mask(length * b);
        bool repeated = false;
        for (size_t i = 0; i < count; i++)
            repeated |= words[i] == words[count];
        count += !repeated && !any_confusable(words, count + 1, length, b);
    }
    for (unsigned i = 0; i < length; i++)
        for (unsigned j = 0; j < length; j++) {
            const uint64_t rest = without_symbol(words[0], i, b), symbol = random_below(1u << b);
            words[count] = (rest >> j * b << b | symbol) << j * b | (rest & sc_low_mask(j * b));
            CHECK(words[count] == words[0] || any_confusable(words, COUNT, length, b));
        }
}

int main(void) {
    for (unsigned b = 1; b <= 2; b++) {
        for (size_t n = 1; n < 200; n++)
            for (unsigned skipped = 0; skipped * b < 64; skipped += 1 + n % 7)
                check_packed_syndrome(skipped, n, b);
        for (size_t n = 4; n < 200; n++)
            check_edit_code(n, b);
        for (unsigned length = 3; length * b <= 8; length++)
            check_every_pair(length, b);
    }
    check_planted_pairs(28, 1);
    check_planted_pairs(14, 2);
    check_planted_pairs(31, 2);

    check_short_words((sc_indel_shape){SC_INDEL_VT, 12, 1, 1, 0, 0}, 1, false);
    check_short_words((sc_indel_shape){SC_INDEL_VT, 6, 1, 2, 0, 0}, 1, false);
    check_short_words((sc_indel_shape){SC_INDEL_VT, 30, 1, 2, 0, 0}, UINT64_C(0x9e3779b97f4a7),
                      false);
    check_short_words((sc_indel_shape){SC_INDEL_RESIDUE, 7, 2, 1, 6, 12}, 1, true);
    check_short_words((sc_indel_shape){SC_INDEL_RESIDUE, 12, 2, 1, 9, 12}, STRIDE, false);
    check_short_words((sc_indel_shape){SC_INDEL_RESIDUE, 12, 3, 1, 11, 12}, 1365, false);
    check_short_words((sc_indel_shape){SC_INDEL_RESIDUE, 6, 2, 2, 10, 12}, 211, true);

    for (size_t n = 3; n < 140; n++)
        for (unsigned symbol_bits = 1; symbol_bits <= 2; symbol_bits++)
            check_code((sc_indel_shape){SC_INDEL_VT, n, 1, symbol_bits, 0, 0}, n % 3, 30);
    for (unsigned eps = 1; eps <= SC_SEARCH_MAX_EPS; eps++)
        check_code((sc_indel_shape){SC_INDEL_REPETITION, 31, eps, 1 + eps % 2, 0, 0}, 0, 200);
    check_code((sc_indel_shape){SC_INDEL_RESIDUE, 300, 2, 1, 31, 6}, 7, 6);
    check_code((sc_indel_shape){SC_INDEL_RESIDUE, 40, 2, 2, 24, 6}, 0, 30);
    check_code((sc_indel_shape){SC_INDEL_RESIDUE, 50, 3, 1, 28, 6}, 0, 6);

    check_isolation(9, 2, 1, 7, 400);
    check_isolation(16, 2, 1, 11, 200);
    check_isolation(8, 2, 2, 11, 200);
    check_isolation(11, 3, 1, 10, 16);
    for (unsigned b = 1; b <= 2; b++) {
        check_planted_collisions(20, 2, b, 2000);
        check_planted_collisions(600 / b, 2, b, 40); /* in parts */
        check_planted_collisions(20, 3, b, 100);
        check_planted_collisions(b == 1 ? 190 : 100, 3, b, 4); /* in parts */
        check_planted_collisions(16, 4, b, 20);
    }

    check_long_search((sc_indel_shape){SC_INDEL_RESIDUE, 300, 4, 1, 64, 0}, 24);
    check_long_search((sc_indel_shape){SC_INDEL_RESIDUE, 60, 6, 1, 64, 0}, 12);
    check_long_search((sc_indel_shape){SC_INDEL_RESIDUE, 100, 4, 2, 64, 0}, 12);
    return 0;
}
