#include "indel/code.h"

#include <string.h>

#include "indel/align.h"
#include "indel/vt.h"

/* Clear of the seeds that the hash uses, which are its indexes. */
static const uint64_t RESIDUE_SEED = UINT64_C(1) << 32, FIRST_SALT_SEED = UINT64_C(1) << 33;

size_t sc_indel_message_bits(const sc_indel_shape *shape) {
    const size_t bits = shape->n * shape->symbol_bits;
    if (shape->form == SC_INDEL_VT)
        return bits - sc_ceil_log2(sc_vt_modulus(shape->n, shape->symbol_bits));
    if (shape->form == SC_INDEL_RESIDUE)
        return bits - shape->choice_bits - shape->width;
    return shape->n / (shape->eps + 1) * shape->symbol_bits;
}

/* A word as a string of bits: each symbol's high bit comes first. */
static uint8_t get_bit(const sc_indel_shape *shape, const uint8_t *word, size_t at) {
    return shape->symbol_bits == 1 ? word[at] : word[at / 2] >> (1 - at % 2) & 1;
}

static void xor_bit(const sc_indel_shape *shape, uint8_t *word, size_t at, unsigned bit) {
    word[at / shape->symbol_bits] ^= (uint8_t)(shape->symbol_bits == 1 ? bit : bit << (1 - at % 2));
}

static void xor_number(const sc_indel_shape *shape, uint8_t *word, size_t at, unsigned width,
                       uint64_t number) {
    for (unsigned i = 0; i < width; i++)
        xor_bit(shape, word, at + i, number >> (width - 1 - i) & 1);
}

static uint8_t scrambling(uint64_t salt, size_t at) {
    return sc_stream_word(FIRST_SALT_SEED + salt, at / 64) >> (63 - at % 64) & 1;
}

/* The scrambled message, the salt and the check bits, for the first salt that isolates the word. */
static sc_status encode_salted(sc_indel_batch *batch, uint64_t coset, const uint8_t *message,
                               uint8_t *word) {
    const sc_indel_shape *shape = &batch->shape;
    const size_t bits = sc_indel_message_bits(shape);
    for (uint64_t salt = 0; salt >> shape->choice_bits == 0; salt++) {
        memset(word, 0, shape->n);
        for (size_t at = 0; at < bits; at++)
            xor_bit(shape, word, at, message[at] ^ scrambling(salt, at));
        xor_number(shape, word, bits, shape->choice_bits, salt);
        xor_number(shape, word, bits + shape->choice_bits, shape->width,
                   sc_residue_of(&batch->residue, word) ^ coset);
        bool isolated;
        sc_status status =
            sc_search_isolated(batch->search, &batch->residue, word, shape->eps, &isolated);
        if (status != SC_OK || isolated)
            return status;
    }
    return SC_FAILED;
}

/* A codeword is alone in its coset near the word read, so batch->word is the only candidate. Past
 * the budget it may be no codeword, which only encoding again can show. */
static sc_status extract_salted(sc_indel_batch *batch, uint64_t coset, uint8_t *message) {
    const sc_indel_shape *shape = &batch->shape;
    const size_t bits = sc_indel_message_bits(shape);
    uint64_t salt = 0;
    for (unsigned i = 0; i < shape->choice_bits; i++)
        salt = salt << 1 | get_bit(shape, batch->word, bits + i);
    for (size_t at = 0; at < bits; at++)
        message[at] = get_bit(shape, batch->word, at) ^ scrambling(salt, at);
    sc_status status = encode_salted(batch, coset, message, batch->candidate);
    return status == SC_OK && memcmp(batch->candidate, batch->word, shape->n) ? SC_FAILED : status;
}

static void encode_repeated(const sc_indel_shape *shape, const uint8_t *message, uint8_t *word) {
    const size_t copies = shape->eps + 1, last = shape->n / copies - 1;
    for (size_t place = 0; place < shape->n; place++) {
        const uint8_t *bits = message + sc_min(place / copies, last) * shape->symbol_bits;
        word[place] = shape->symbol_bits == 1 ? bits[0] : (uint8_t)(2 * bits[0] + bits[1]);
    }
}

static sc_status decode_repeated(sc_indel_batch *batch, uint8_t *message) {
    const sc_indel_shape *shape = &batch->shape;
    const size_t copies = shape->eps + 1, count = shape->n / copies;
    if (!sc_align_repeated(batch->received, batch->length, batch->budget, shape->n,
                           1u << shape->symbol_bits, count, copies, batch->word))
        return SC_FAILED;
    for (size_t at = 0; at < count * shape->symbol_bits; at++)
        message[at] = get_bit(shape, batch->word, at);
    return SC_OK;
}

static sc_status encode_word(sc_indel_batch *batch, uint64_t coset, const uint8_t *message,
                             uint8_t *word) {
    const sc_indel_shape *shape = &batch->shape;
    if (shape->form == SC_INDEL_RESIDUE)
        return encode_salted(batch, coset, message, word);
    if (shape->form == SC_INDEL_VT)
        sc_vt_encode(message, coset, shape->n, shape->symbol_bits, word);
    else
        encode_repeated(shape, message, word);
    return SC_OK;
}

static sc_status decode_word(sc_indel_batch *batch, uint64_t coset, uint8_t *message) {
    const sc_indel_shape *shape = &batch->shape;
    if (shape->form == SC_INDEL_REPETITION)
        return decode_repeated(batch, message);
    sc_status status = sc_indel_correct(batch, coset);
    if (status != SC_OK)
        return status;
    if (shape->form == SC_INDEL_RESIDUE)
        return extract_salted(batch, coset, message);
    return sc_vt_extract(batch->word, shape->n, shape->symbol_bits, message) ? SC_OK : SC_FAILED;
}

static sc_status open_code(sc_indel_batch *batch, const sc_indel_shape *shape) {
    sc_status status = sc_indel_open(batch, shape);
    if (status == SC_OK && shape->form == SC_INDEL_RESIDUE)
        sc_residue_draw(&batch->residue, RESIDUE_SEED);
    return status;
}

sc_status sc_indel_coset_of(const sc_indel_shape *shape, const uint8_t *word, uint64_t *coset) {
    sc_indel_batch batch;
    sc_status status = open_code(&batch, shape);
    *coset = shape->form == SC_INDEL_VT ? sc_vt_syndrome(word, shape->n, shape->symbol_bits) : 0;
    if (status == SC_OK && shape->form == SC_INDEL_RESIDUE)
        *coset = sc_residue_of(&batch.residue, word);
    sc_indel_close(&batch);
    return status;
}

sc_status sc_indel_encode(const sc_indel_shape *shape, uint64_t coset, const uint8_t *messages,
                          size_t rows, uint8_t *words) {
    const size_t bits = sc_indel_message_bits(shape);
    sc_indel_batch batch;
    sc_status status = open_code(&batch, shape);
    for (size_t row = 0; row < rows && status == SC_OK; row++)
        status = sc_indel_should_stop(row)
                     ? SC_INTERRUPTED
                     : encode_word(&batch, coset, messages + row * bits, words + row * shape->n);
    sc_indel_close(&batch);
    return status;
}

sc_status sc_indel_decode(const sc_indel_shape *shape, uint64_t coset,
                          const sc_indel_received *received, size_t rows, uint8_t *messages,
                          uint8_t *ok) {
    const size_t bits = sc_indel_message_bits(shape);
    sc_indel_batch batch;
    sc_status status = open_code(&batch, shape);
    for (size_t row = 0; row < rows && status <= SC_FAILED; row++) {
        uint8_t *message = messages + row * bits;
        if (sc_indel_should_stop(row))
            status = SC_INTERRUPTED;
        else
            status = sc_indel_read(&batch, received, row) ? decode_word(&batch, coset, message)
                                                          : SC_FAILED;
        ok[row] = status == SC_OK;
        if (!ok[row])
            memset(message, 0, bits);
    }
    sc_indel_close(&batch);
    return status == SC_FAILED ? SC_OK : status;
}
