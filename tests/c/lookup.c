#include "lookup/lookup.h"

#include <string.h>

#include "check.h"

enum { MOST = 300, WIDEST = 3 };

typedef struct {
    uint64_t words[MOST * WIDEST];
    int64_t starts[MOST + 1], kinds[MOST];
} storage;

/* Few different rows, so that most are repeated. `starts` is filled even for even rows. */
static sc_row_list random_rows(storage *in, size_t count, bool ragged) {
    in->starts[0] = 0;
    for (size_t i = 0; i < count; i++) {
        in->starts[i + 1] = in->starts[i] + (int64_t)(ragged ? random_below(WIDEST + 1) : 2);
        in->kinds[i] = (int64_t)(ragged ? random_below(2) : 1);
        for (int64_t at = in->starts[i]; at < in->starts[i + 1]; at++)
            in->words[at] = random_below(6) << 60;
    }
    return (sc_row_list){in->words, ragged ? in->starts : NULL, ragged ? in->kinds : NULL, count, 2,
                         1};
}

static int64_t slow_place(const storage *among, size_t count, const storage *wanted, size_t i) {
    int64_t size = wanted->starts[i + 1] - wanted->starts[i];
    for (size_t j = 0; j < count; j++)
        if (among->starts[j + 1] - among->starts[j] == size &&
            among->kinds[j] == wanted->kinds[i] &&
            !memcmp(among->words + among->starts[j], wanted->words + wanted->starts[i],
                    8 * (size_t)size))
            return (int64_t)j;
    return -1;
}

static void test_marks(const storage *a, sc_row_list first, const storage *b, sc_row_list second) {
    static uint8_t marks[2][MOST];
    sc_row_list lists[2] = {first, second};
    const storage *stored[2] = {a, b};
    CHECK(!sc_mark_unmatched(lists, random_word(), (uint8_t *[]){marks[0], marks[1]}));
    for (unsigned side = 0; side < 2; side++) {
        for (size_t i = 0; i < lists[side].count; i++) {
            int64_t twin = slow_place(stored[!side], lists[!side].count, stored[side], i);
            CHECK(twin < 0 ? marks[side][i] : marks[side][i] == marks[!side][twin]);
        }
    }
    lists[1] = first;
    CHECK(!sc_mark_unmatched(lists, random_word(), (uint8_t *[]){marks[0], marks[1]}));
    CHECK(!memchr(marks[0], 1, first.count) && !memchr(marks[1], 1, first.count));
}

int main(void) {
    static storage a, b;
    int64_t places[MOST];
    for (size_t trial = 0; trial < 400; trial++) {
        sc_row_list among = random_rows(&a, trial < 8 ? trial / 4 : random_below(MOST), trial & 1);
        sc_row_list wanted = random_rows(&b, random_below(MOST), trial & 2);
        /* Seed zero hashes badly, which exercises the probing. */
        CHECK(sc_look_up(&among, &wanted, trial % 3 ? random_word() : 0, places) == SC_OK);
        for (size_t i = 0; i < wanted.count; i++)
            CHECK(places[i] == slow_place(&a, among.count, &b, i));
        test_marks(&a, among, &b, wanted);
    }
    puts("lookup: ok");
}
