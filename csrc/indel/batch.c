#include "indel/batch.h"

#include <stdlib.h>

#include "indel/vt.h"

sc_status sc_indel_open(sc_indel_batch *batch, const sc_indel_shape *shape) {
    const bool searches = shape->form == SC_INDEL_RESIDUE;
    uint64_t *weights = sc_alloc(searches ? shape->n << shape->symbol_bits : 0, sizeof *weights);
    *batch = (sc_indel_batch){
        .shape = *shape,
        .search = sc_search_new(),
        .residue = {shape->n, shape->symbol_bits, shape->width, weights},
        .word = sc_alloc(shape->n, 1),
        .candidate = sc_alloc(shape->n, 1),
        .received = sc_alloc(shape->n + shape->eps, 1),
    };
    bool complete = weights && batch->search && batch->word && batch->candidate && batch->received;
    return complete ? SC_OK : SC_NO_MEMORY;
}

void sc_indel_close(sc_indel_batch *batch) {
    sc_search_free(batch->search);
    free(batch->residue.weights);
    free(batch->word);
    free(batch->candidate);
    free(batch->received);
}

bool sc_indel_read(sc_indel_batch *batch, const sc_indel_received *received, size_t row) {
    const sc_indel_shape *shape = &batch->shape;
    const int16_t *restrict entries = received->symbols + received->starts[row];
    const size_t count = (size_t)(received->stops[row] - received->starts[row]);
    uint8_t *restrict symbols = batch->received;
    if (count > shape->n + shape->eps)
        return false;

    uint16_t every_bit = 0;
    for (size_t i = 0; i < count; i++) {
        every_bit |= (uint16_t)entries[i];
        symbols[i] = (uint8_t)entries[i];
    }
    size_t length = count;
    if (every_bit >> shape->symbol_bits) {
        length = 0;
        for (size_t i = 0; i < count; i++)
            if ((uint16_t)entries[i] >> shape->symbol_bits == 0)
                symbols[length++] = (uint8_t)entries[i];
    }
    const size_t foreign = count - length;
    batch->length = length;
    batch->budget = shape->eps - (unsigned)foreign;
    return foreign + (sc_max(length, shape->n) - sc_min(length, shape->n)) <= shape->eps;
}

sc_status sc_indel_correct(sc_indel_batch *batch, uint64_t target) {
    const sc_indel_shape *shape = &batch->shape;
    sc_status status = SC_OK;
    bool found;
    if (shape->form == SC_INDEL_VT)
        found = sc_vt_correct(batch->received, batch->length, target, shape->n, shape->symbol_bits,
                              batch->word);
    else
        status = sc_search_nearby(batch->search, &batch->residue, target, batch->received,
                                  batch->length, batch->budget, batch->word, &found);
    return status == SC_OK && !found ? SC_FAILED : status;
}
