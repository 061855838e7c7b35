#include "motifs.h"

#include <string.h>

static unsigned base_of(uint8_t letter) {
    return (letter >> 1 ^ letter >> 2) & 3;
}

unsigned sc_motifs_step(const sc_motifs *motifs, unsigned state, const uint8_t *letters, size_t n) {
    for (size_t i = 0; i < n && state != SC_MOTIFS_FOUND; i++)
        state = motifs->after_base[state][base_of(letters[i])];
    return state;
}

bool sc_motifs_other_in(const sc_motifs *motifs, const uint8_t *letters, size_t n) {
    size_t words = motifs->words;
    if (words == 0)
        return false;
    const uint64_t *firsts = motifs->masks + 4 * words, *lasts = firsts + words;
    /* Two in turn, each after a word of zeros, so that the inner loop carries nothing. */
    uint64_t matched[2][1 + SC_MOTIFS_MAX_WORDS], found = 0;
    memset(matched[0], 0, (1 + words) * sizeof(uint64_t));
    matched[1][0] = 0;
    for (size_t i = 0; i < n && !found; i++) {
        const uint64_t *matching = motifs->masks + base_of(letters[i]) * words;
        const uint64_t *restrict before = matched[i % 2];
        uint64_t *restrict after = matched[1 - i % 2] + 1;
        for (size_t w = 0; w < words; w++) {
            after[w] = (before[w + 1] << 1 | before[w] >> 63 | firsts[w]) & matching[w];
            found |= after[w] & lasts[w];
        }
    }
    return found;
}

bool sc_motifs_absent(const sc_motifs *motifs, const uint8_t *letters, size_t n) {
    return sc_motifs_step(motifs, SC_MOTIFS_BLANK, letters, n) != SC_MOTIFS_FOUND &&
           !sc_motifs_other_in(motifs, letters, n);
}
