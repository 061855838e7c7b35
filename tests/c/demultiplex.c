/* The search, the extension and the index against the slow and obvious way, and whole texts of
 * untidy reads through every kernel. */
#include "demultiplex/demultiplex.h"

#include "check.h"
#include "demultiplex/assemble.h"
#include "demultiplex/excerpts.h"
#include "demultiplex/extend.h"
#include "demultiplex/profile.h"
#include "demultiplex/windows.h"
#include "pool/bases.h"

enum { ROOM = 4000, STRANDS = 24, DEPTH = 12, PRIMER = 20 };

static sc_strand_format format;
static sc_extension extension;

static void fill(uint8_t *bases, size_t n) {
    for (size_t i = 0; i < n; i++)
        bases[i] = (uint8_t)random_below(4);
}

/* Each base has an edit once in `rarity`. */
static size_t copy_noisily(const uint8_t *bases, size_t n, size_t rarity, uint8_t *copy) {
    size_t m = 0;
    for (size_t i = 0; i < n; i++) {
        uint64_t kind = random_below(3 * rarity);
        if (kind == 0)
            copy[m++] = (uint8_t)random_below(4);
        if (kind != 1)
            copy[m++] = kind == 2 ? bases[i] ^ 1 : bases[i];
    }
    return m;
}

static void spell(const uint8_t *bases, size_t n, uint8_t *letters) {
    for (size_t i = 0; i < n; i++)
        letters[i] = (uint8_t)"ACGTN"[bases[i]];
}

/* The edits between `a` and what ends at each place in `b`, from its start or from anywhere. */
static const size_t *edits_to(const uint8_t *a, size_t n, const uint8_t *b, size_t m,
                              bool anywhere) {
    static size_t rows[2][ROOM];
    for (size_t i = 0; i <= n; i++)
        for (size_t j = 0, *row = rows[i % 2], *above = rows[1 - i % 2]; j <= m; j++)
            row[j] = i == 0   ? j * !anywhere
                     : j == 0 ? i
                              : sc_min(above[j - 1] + (a[i - 1] != b[j - 1]),
                                       1 + sc_min(above[j], row[j - 1]));
    return rows[n % 2];
}

static void test_search(void) {
    for (int trial = 0; trial < 400; trial++) {
        uint8_t wanted[SC_PATTERNS][32], letters[32], read[200];
        sc_patterns patterns = {0};
        size_t n = 100 + random_below(100);
        fill(read, n);
        for (size_t i = 0; i < SC_PATTERNS; i++) {
            size_t length = trial % 4 ? 8 + random_below(25) : 12;
            fill(wanted[i], length);
            spell(wanted[i], length, letters);
            CHECK(
                sc_patterns_add(&patterns, letters, length, trial % 4 ? (unsigned)length / 4 : 0));
            copy_noisily(wanted[i], length, 7, read + random_below(n - 64));
            sc_bases_flip(read, n);
        }
        sc_searcher searcher;
        sc_searcher_init(&searcher, &patterns);
        size_t count = sc_search(&searcher, read, n);
        const sc_match *matches = searcher.matches.items;
        for (int flipped = 0; flipped < 2; flipped++, sc_bases_flip(read, n)) {
            for (size_t i = 0; i < SC_PATTERNS; i++) {
                const sc_pattern *pattern = &patterns.patterns[i];
                const size_t *edits = edits_to(wanted[i], pattern->length, read, n, true);
                size_t fewest = pattern->allowed + 1u, found = fewest;
                for (size_t end = 1; end <= n; end++)
                    fewest = sc_min(fewest, edits[end]);
                for (const sc_match *match = matches; match && match < matches + count; match++) {
                    if (match->pattern != i || match->flipped != flipped)
                        continue;
                    CHECK(match->edits == edits[flipped ? n - match->at : match->at]);
                    found = sc_min(found, match->edits);
                }
                CHECK(found == fewest);
            }
        }
        CHECK(sc_list_release(&searcher.matches));
    }
}

static void test_extension(void) {
    for (int trial = 0; trial < 300; trial++) {
        static uint8_t draft[ROOM], read[ROOM];
        size_t shared = trial % 30 ? 40 + random_below(200) : 1000;
        fill(draft, shared + 100);
        size_t m = copy_noisily(draft, shared, 20, read);
        fill(read + m, 100);
        sc_extend(draft, (int)shared + 100, read, (int)m + 100, &extension);
        size_t i = (size_t)extension.draft_end, j = (size_t)extension.read_end;
        CHECK(i + 25 > shared && i < shared + 25);
        CHECK(edits_to(draft, i, read, j, false)[j] == (size_t)extension.edit_count);

        sc_extension_trace(&extension, read);
        for (const sc_edit *edit = extension.edits + extension.edit_count;
             edit-- > extension.edits;) {
            uint8_t *at = draft + edit->at;
            memmove(at + (edit->kind == SC_INSERTED), at + (edit->kind == SC_DELETED), 1200);
            *at = edit->kind == SC_DELETED ? *at : edit->base;
        }
        CHECK(memcmp(draft, read, j) == 0);
    }
}

static void test_overlaps(void) {
    for (size_t overlap = 0; overlap <= 100; overlap++) {
        uint8_t molecule[200], joined[200];
        fill(molecule, 200);
        sc_mates mates = {molecule, molecule + 100 - overlap, 100, 100};
        CHECK(sc_mates_overlap(mates) == (overlap < SC_SURE_OVERLAP ? 0 : overlap));
        CHECK(sc_mates_abut(mates, overlap));
        CHECK(sc_mates_join(mates, (ptrdiff_t)overlap, joined) == 200 - overlap);
        CHECK(memcmp(joined, molecule, 200 - overlap) == 0);
    }
}

static uint8_t strands[STRANDS * SC_STRAND_MAX_LENGTH], primers[2][PRIMER];

/* Lines of one to three molecules, with tags before and after. Some lines end in a pair's tab. */
static size_t write_run(bool with_primers, size_t rarity, uint8_t *text) {
    size_t n = 0, length = format.length;
    for (size_t i = 0; i < STRANDS * DEPTH; i++) {
        uint8_t molecule[ROOM], read[ROOM];
        size_t size = length + 2 * PRIMER;
        fill(molecule, size);
        sc_bases_from_letters(strands + i % STRANDS * length, length, molecule + PRIMER);
        for (int end = 0; end < 2 && with_primers; end++, sc_bases_flip(molecule, size))
            sc_bases_from_letters(primers[end], PRIMER, molecule);
        if (random_below(2))
            sc_bases_flip(molecule, size);
        size = copy_noisily(molecule, size, rarity, read);
        spell(read, size, text + n);
        n += size;
        if (random_below(2))
            text[n++] = random_below(4) ? '\n' : '\t';
    }
    return n;
}

static size_t count_strands(const sc_records *records) {
    bool found[STRANDS] = {0};
    size_t size = sc_strand_record_size(&format), count = 0;
    for (size_t i = 0; i < records->count; i++) {
        uint8_t bases[ROOM], letters[ROOM];
        if (sc_record_unpack((uint8_t *)records->records.items + i * size, size, bases) <
            format.length)
            continue;
        for (int flipped = 0; flipped < 2; flipped++, sc_bases_flip(bases, format.length)) {
            spell(bases, format.length, letters);
            for (size_t j = 0; j < STRANDS; j++)
                found[j] |= memcmp(letters, strands + j * format.length, format.length) == 0;
        }
    }
    for (size_t j = 0; j < STRANDS; j++)
        count += found[j];
    return count;
}

static void test_run(size_t length, unsigned check_bits, bool with_primers, uint64_t bins) {
    static uint8_t text[STRANDS * DEPTH * ROOM];
    static uint64_t coverage[STRANDS], positions[SC_STRAND_MAX_LENGTH * SC_PROFILE_COLUMNS];
    CHECK(sc_strand_format_init(&format, length, 2, 10, check_bits, NULL, random_word(), 77));
    for (size_t i = 0; i < STRANDS; i++) {
        uint64_t row[SC_STRAND_MAX_WORDS] = {(uint64_t)i << 54};
        sc_strands_write(&format, i % 3, row, 1, strands + i * length, 0);
    }
    sc_read_structure structure = {.insert = length + 2 * PRIMER, .lead = (int)length / 2};
    sc_patterns_add(&structure.markers, strands, 12, 2);
    for (int end = 0; end < 2; end++) {
        fill(primers[end], PRIMER);
        spell(primers[end], PRIMER, primers[end]);
        sc_patterns_add(&structure.primers, primers[end], PRIMER, 5);
    }
    size_t n = write_run(with_primers, sc_min(length / 12 + 8, 25), text);

    sc_excerpts excerpts = {0};
    CHECK(sc_cut_excerpts(&structure.markers, &structure.primers, text, n, &excerpts) == SC_OK);
    CHECK(excerpts.excerpts.size > 0 && (excerpts.primed > 0) == with_primers);
    sc_list_release(&excerpts.excerpts);

    sc_demultiplexed out = {0};
    structure.markers = (sc_patterns){0};
    CHECK(sc_demultiplex(&format, &structure, 3, bins, 9, text, n, &out) == SC_OK);
    const sc_records *unplaced = &out.sorted.unplaced;
    sc_records assembled = {0};
    CHECK(sc_assemble(&format, 3, STRANDS, unplaced->records.items, unplaced->count, &assembled) ==
          SC_OK);
    if (with_primers)
        CHECK(out.sorted.noisy.count > STRANDS * DEPTH * 3 / 4);
    else
        CHECK(count_strands(&assembled) >= STRANDS * 3 / 4);
    sc_records_release(&assembled);
    sc_demultiplexed_release(&out);

    memset(coverage, 0, sizeof coverage);
    sc_profile profile = {0, coverage, positions};
    CHECK(sc_profile_reads(strands, STRANDS, length, text, n, &profile) == SC_OK);
    for (size_t i = 0; i < STRANDS; i++)
        CHECK(coverage[i] > DEPTH / 2 && coverage[i] <= DEPTH + 1);
}

int main(void) {
    test_search();
    test_extension();
    test_overlaps();
    const size_t lengths[] = {60, 151, 1000};
    for (size_t i = 0; i < 3; i++) {
        test_run(lengths[i], 24, true, 1);
        test_run(lengths[i], 24, false, 1);
        test_run(lengths[i], 24, false, 3);
        test_run(lengths[i], 14, false, 1);
    }
    return 0;
}
