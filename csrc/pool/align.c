#include "align.h"

#include <string.h>

/* Diagonal k pairs draft[i] with read[i - k]. reach[d][CENTRE + k - offset] is the largest i that
 * d edits get to on it. */
enum { CENTRE = SC_ALIGN_DIAGONALS / 2, UNREACHED = -30000, SHORTEST_OVERLAP = 20, MAX_LAG = 14 };

static int larger(int a, int b) {
    return a > b ? a : b;
}

static int smaller(int a, int b) {
    return a < b ? a : b;
}

/* Compares eight bases at once: most slides end within them, so the branch is predictable. */
static int slide(const uint8_t *draft, const uint8_t *read, int i, int k, int end) {
    _Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
                   "the first base must be the low byte");
    for (;; i += 8) {
        uint64_t ours, theirs;
        memcpy(&ours, draft + i, 8);
        memcpy(&theirs, read + (i - k), 8);
        if (ours != theirs)
            return smaller(i + __builtin_ctzll(ours ^ theirs) / 8, end);
        if (i + 8 >= end)
            return end;
    }
}

/* Unrelated sequences differ by about one edit in two bases. */
static bool is_alike(int edits, int overlap) {
    return overlap >= SHORTEST_OVERLAP && 100 * edits <= 28 * overlap;
}

static bool is_hopeless(int edits, int overlap) {
    return edits > 8 + overlap / 3;
}

static void trace_back(const sc_sequence *read, int offset, int k, sc_alignment *alignment) {
    for (int d = alignment->edit_count; d > 0; d--) {
        const int16_t *before = &alignment->reach[d - 1][CENTRE + k - offset];
        int i = larger(before[0] + 1, larger(before[-1] + 1, before[1]));
        if (i == before[0] + 1) {
            alignment->edits[d - 1] = (sc_edit){SC_SUBSTITUTED, i - 1, read->bases[i - 1 - k]};
        } else if (i == before[-1] + 1) {
            alignment->edits[d - 1] = (sc_edit){SC_DELETED, i - 1, 0};
            k--;
        } else {
            alignment->edits[d - 1] = (sc_edit){SC_INSERTED, i, read->bases[i - 1 - k]};
            k++;
        }
    }
    alignment->draft_start = larger(k, 0);
}

bool sc_align(const sc_sequence *draft, const sc_sequence *read, int offset, int play,
              sc_alignment *alignment) {
    int n = (int)draft->n, m = (int)read->n;
    int low = larger(offset - play, SHORTEST_OVERLAP - m);
    int high = smaller(offset + play, n - SHORTEST_OVERLAP);
    if (low > high || smaller(n, m) < SHORTEST_OVERLAP)
        return false;

    /* No wave is built on one that touched an end, so none steps beyond an end. */
    for (int d = 0; d <= SC_ALIGN_MAX_EDITS; d++, low--, high++) {
        int16_t *wave = alignment->reach[d] + CENTRE;
        const int16_t *before = alignment->reach[larger(d - 1, 0)] + CENTRE;
        int furthest = 0, finished_overlap = -1, finished = 0;
        for (int k = low; k <= high; k++) {
            int at = k - offset, start = larger(k, 0), end = smaller(n, m + k);
            int i = d ? larger(before[at] + 1, larger(before[at - 1] + 1, before[at + 1])) : start;
            i = slide(draft->bases, read->bases, i, k, end);
            wave[at] = (int16_t)i;
            furthest = larger(furthest, i - start);
            if (i == end && i - start > finished_overlap)
                finished_overlap = i - start, finished = k;
        }
        if (finished_overlap >= 0) {
            if (!is_alike(d, finished_overlap))
                return false;
            alignment->edit_count = d;
            alignment->draft_end = wave[finished - offset];
            alignment->read_end = alignment->draft_end - finished;
            trace_back(read, offset, finished, alignment);
            return true;
        }
        if (is_hopeless(d, furthest))
            return false;
        while (wave[low - offset] - larger(low, 0) < furthest - MAX_LAG)
            low++;
        while (wave[high - offset] - larger(high, 0) < furthest - MAX_LAG)
            high--;
        wave[low - offset - 1] = wave[low - offset - 2] = UNREACHED;
        wave[high - offset + 1] = wave[high - offset + 2] = UNREACHED;
    }
    return false;
}
