#include "indel/hash.h"

#include <string.h>

#include "indel/literal.h"
#include "indel/vt.h"

static sc_status hash_word(sc_indel_batch *batch, const uint8_t *word, bool literal,
                           sc_indel_hash *hash) {
    const sc_indel_shape *shape = &batch->shape;
    if (shape->form == SC_INDEL_VT) {
        *hash = (sc_indel_hash){0, sc_vt_syndrome(word, shape->n, shape->symbol_bits)};
        return SC_OK;
    }
    for (uint64_t index = 0; index >> shape->choice_bits == 0; index++) {
        sc_residue_draw(&batch->residue, index);
        sc_status status = SC_OK;
        bool isolated = shape->width == shape->n * shape->symbol_bits; /* the word itself */
        if (!isolated && literal)
            status = sc_literal_isolated(&batch->residue, word, shape->eps, &isolated);
        else if (!isolated)
            status =
                sc_search_isolated(batch->search, &batch->residue, word, shape->eps, &isolated);
        *hash = (sc_indel_hash){index, sc_residue_of(&batch->residue, word)};
        if (status != SC_OK || isolated)
            return status;
    }
    return SC_FAILED;
}

/* A word with this hash is alone with its residue near the word read, so the first one found is
 * the only candidate. Past the budget it may have another hash, and is then refused. */
static sc_status recover_word(sc_indel_batch *batch, sc_indel_hash hash) {
    if (batch->shape.form == SC_INDEL_VT)
        return sc_indel_correct(batch, hash.residue);
    sc_residue_draw(&batch->residue, hash.index);
    sc_status status = sc_indel_correct(batch, hash.residue);
    sc_indel_hash own = hash;
    if (status == SC_OK)
        status = hash_word(batch, batch->word, false, &own);
    return status == SC_OK && own.index != hash.index ? SC_FAILED : status;
}

sc_status sc_indel_hash_words(const sc_indel_shape *shape, const uint8_t *words, size_t rows,
                              bool literal, sc_indel_hash *hashes) {
    sc_indel_batch batch;
    sc_status status = sc_indel_open(&batch, shape);
    for (size_t row = 0; row < rows && status == SC_OK; row++)
        status = sc_indel_should_stop(row)
                     ? SC_INTERRUPTED
                     : hash_word(&batch, words + row * shape->n, literal, &hashes[row]);
    sc_indel_close(&batch);
    return status;
}

sc_status sc_indel_recover_words(const sc_indel_shape *shape, const sc_indel_received *received,
                                 const sc_indel_hash *hashes, size_t rows, uint8_t *words,
                                 uint8_t *ok) {
    sc_indel_batch batch;
    sc_status status = sc_indel_open(&batch, shape);
    for (size_t row = 0; row < rows && status <= SC_FAILED; row++) {
        if (sc_indel_should_stop(row))
            status = SC_INTERRUPTED;
        else
            status = sc_indel_read(&batch, received, row) ? recover_word(&batch, hashes[row])
                                                          : SC_FAILED;
        ok[row] = status == SC_OK;
        if (ok[row])
            memcpy(words + row * shape->n, batch.word, shape->n);
        else
            memset(words + row * shape->n, 0, shape->n);
    }
    sc_indel_close(&batch);
    return status == SC_FAILED ? SC_OK : status;
}
