#include "indel/literal.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const sc_residue *residue;
    const uint8_t *word;
    uint64_t own;
    size_t visited;
} enumeration;

/* SC_FAILED if these edits, made from place `first` on, give another word with the same residue.
 * Each level of the recursion writes its word n bytes further on. */
static sc_status visit(enumeration *all, uint8_t *y, size_t length, size_t first,
                       unsigned deletions, unsigned insertions) {
    const size_t n = all->residue->n;
    uint8_t *next = y + n;
    sc_status status = SC_OK;
    if (deletions) {
        for (size_t place = first; place < length && status == SC_OK; place++) {
            memcpy(next, y, place);
            memcpy(next + place, y + place + 1, length - place - 1);
            status =
                visit(all, next, length - 1, deletions > 1 ? place : 0, deletions - 1, insertions);
        }
    } else if (insertions) {
        for (size_t place = first; place <= length && status == SC_OK; place++) {
            memcpy(next, y, place);
            memcpy(next + place + 1, y + place, length - place);
            for (unsigned symbol = 0; symbol >> all->residue->symbol_bits == 0 && status == SC_OK;
                 symbol++) {
                next[place] = (uint8_t)symbol;
                status = visit(all, next, length + 1, place + 1, 0, insertions - 1);
            }
        }
    } else if (sc_should_stop_at(all->visited++)) {
        status = SC_INTERRUPTED;
    } else if (sc_residue_of(all->residue, y) == all->own && memcmp(y, all->word, n) != 0) {
        status = SC_FAILED;
    }
    return status;
}

sc_status sc_literal_isolated(const sc_residue *residue, const uint8_t *word, unsigned eps,
                              bool *isolated) {
    uint8_t *levels = sc_alloc(2 * eps + 1, residue->n);
    if (!levels)
        return SC_NO_MEMORY;
    enumeration all = {residue, word, sc_residue_of(residue, word), 0};
    sc_status status = visit(&all, memcpy(levels, word, residue->n), residue->n, 0, eps, eps);
    free(levels);
    *isolated = status == SC_OK;
    return status == SC_FAILED ? SC_OK : status;
}
