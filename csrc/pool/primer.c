#include "primer.h"

#include "bases.h"

void sc_primer_init(sc_primer *primer, const uint8_t *letters, size_t n) {
    uint8_t bases[32];
    *primer = (sc_primer){.length = n < sizeof bases ? (unsigned)n : sizeof bases};
    if (n == 0)
        return;
    sc_bases_from_letters(letters + n - primer->length, primer->length, bases);
    for (unsigned i = 0; i < primer->length; i++)
        primer->positions[bases[i]] |= (uint32_t)1 << i;
}

bool sc_primer_find(const sc_primer *primer, const uint8_t *bases, size_t n,
                    sc_primer_match *match) {
    if (primer->length == 0)
        return false;
    unsigned last = primer->length - 1, allowed = primer->length / 5, edits = primer->length;
    sc_primer_match best = {.edits = allowed + 1};
    /* One column of the edit-distance table, as the rows where it goes up and where it goes down.
     */
    uint32_t up = UINT32_MAX, down = 0;
    for (size_t i = 0; i < n && best.edits > 0; i++) {
        uint32_t equal = primer->positions[bases[i]];
        uint32_t diagonal = (((equal & up) + up) ^ up) | equal | down;
        uint32_t rises = down | ~(diagonal | up), falls = up & diagonal;
        edits += (rises >> last & 1) - (falls >> last & 1);
        up = falls << 1 | ~(diagonal | rises << 1);
        down = rises << 1 & diagonal;
        if (edits < best.edits)
            best = (sc_primer_match){i + 1, edits};
    }
    *match = best;
    return best.edits <= allowed;
}
