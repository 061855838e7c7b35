#include "extend.h"

#include <string.h>

/* Scores are doubled: a base of either sequence counts one. Diagonal k pairs draft[i] with
 * read[i - k], and reach[d][CENTRE + k] is the largest i that d edits get to on it. */
enum { EDIT_COST = 7, DROP = 26, CENTRE = SC_EXTEND_MAX_EDITS + 2, UNREACHED = -30000 };

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int common_prefix(const uint8_t *a, const uint8_t *b, int most) {
    for (int i = 0; i < most; i += 8) {
        uint64_t ours, theirs;
        memcpy(&ours, a + i, 8);
        memcpy(&theirs, b + i, 8);
        if (ours != theirs)
            return -larger(-most, -i - __builtin_ctzll(ours ^ theirs) / 8);
    }
    return most;
}

int sc_extend(const uint8_t *draft, int n, const uint8_t *read, int m, sc_extension *self) {
    int best = -1;
    for (int d = 0, low = 0, high = 0; d <= SC_EXTEND_MAX_EDITS; d++, low--, high++) {
        int16_t *wave = self->reach[d] + CENTRE;
        const int16_t *before = self->reach[larger(d - 1, 0)] + CENTRE;
        for (int k = low; k <= high; k++) {
            int i = d ? larger(before[k] + 1, larger(before[k - 1] + 1, before[k + 1])) : 0;
            int left = -larger(i - n, i - k - m);
            wave[k] = UNREACHED;
            if (i < 0 || left < 0)
                continue;
            i += common_prefix(draft + i, read + (i - k), left);
            int score = 2 * i - k - EDIT_COST * d;
            if (score >= best - DROP)
                wave[k] = (int16_t)i;
            if (score > best) {
                best = score;
                self->draft_end = i, self->read_end = i - k;
                self->edit_count = d, self->last_diagonal = k;
            }
        }
        while (low <= high && wave[low] == UNREACHED)
            low++;
        while (low <= high && wave[high] == UNREACHED)
            high--;
        if (low > high || self->draft_end == n || self->read_end == m)
            break;
        wave[low - 1] = wave[low - 2] = wave[high + 1] = wave[high + 2] = UNREACHED;
    }
    return best / 2;
}

void sc_extension_trace(sc_extension *self, const uint8_t *read) {
    for (int d = self->edit_count, k = self->last_diagonal; d > 0; d--) {
        const int16_t *before = &self->reach[d - 1][CENTRE + k];
        int i = larger(before[0] + 1, larger(before[-1] + 1, before[1]));
        int step = i == before[0] + 1 ? 0 : i == before[-1] + 1 ? -1 : 1;
        self->edits[d - 1] = (sc_edit){step == 0  ? SC_SUBSTITUTED
                                       : step < 0 ? SC_DELETED
                                                  : SC_INSERTED,
                                       i - (step <= 0), step < 0 ? 0 : read[i - 1 - k]};
        k += step;
    }
}
