/* What the hash and the codes share in working through a batch of words. */
#ifndef SC_INDEL_BATCH_H
#define SC_INDEL_BATCH_H

#include "indel/search.h"

typedef enum { SC_INDEL_VT, SC_INDEL_RESIDUE, SC_INDEL_REPETITION } sc_indel_form;

typedef struct {
    sc_indel_form form;
    size_t n;
    unsigned eps, symbol_bits;
    unsigned width;       /* of a residue; unused by the other forms */
    unsigned choice_bits; /* of the index of a hash, or of the salt of a codeword */
} sc_indel_shape;

/* Word i is symbols[starts[i] .. stops[i]). An entry may be any number. */
typedef struct {
    const int16_t *symbols;
    const int64_t *starts, *stops;
} sc_indel_received;

typedef struct {
    sc_indel_shape shape;
    sc_search *search;
    sc_residue residue;
    uint8_t *word, *candidate; /* n symbols each */
    uint8_t *received;         /* the word last read, with its `length` and `budget` */
    size_t length;
    unsigned budget;
} sc_indel_batch;

/* Close a batch whether or not it opened. */
sc_status sc_indel_open(sc_indel_batch *batch, const sc_indel_shape *shape);
void sc_indel_close(sc_indel_batch *batch);

/* Reads one word. An entry outside the alphabet can only have been inserted, so it is dropped and
 * charged to the budget. False if the length alone then shows too many edits. */
bool sc_indel_read(sc_indel_batch *batch, const sc_indel_received *received, size_t row);

/* Sets batch->word to a word with this syndrome or residue that is within the budget of the word
 * last read. SC_FAILED if there is none. */
sc_status sc_indel_correct(sc_indel_batch *batch, uint64_t target);

/* Rows of VT words are too quick to read the clock for each; a search reads it by itself. */
static inline bool sc_indel_should_stop(size_t row) {
    return row % 256 == 255 && sc_should_stop();
}

#endif
