/* The pool's kernels, each against the slow and obvious way to the same answer. */
#include <string.h>

#include "check.h"
#include "pool/bases.h"
#include "pool/cluster.h"
#include "pool/composition.h"
#include "pool/repair.h"
#include "pool/resolve.h"
#include "pool/salting.h"
#include "pool/shortlist.h"

enum { ROW_WORDS = SC_STRAND_MAX_LENGTH / 32 + 1, ROOM = 2 * SC_STRAND_MAX_LENGTH };

static sc_strand_format format;
static sc_alignment alignment;
static sc_repairs repairs;

static void use_format(size_t length, unsigned block_bits) {
    CHECK(sc_strand_format_init(&format, length, block_bits, 10, 24, NULL, random_word(),
                                (uint32_t)(random_word() >> 40) | 1));
}

static void random_bases(uint8_t *bases, size_t n) {
    for (size_t i = 0; i < n; i++)
        bases[i] = (uint8_t)random_below(4);
}

static void random_strand(uint64_t block, uint64_t *row, sc_sequence *strand) {
    size_t words = sc_strand_row_words(&format);
    for (size_t i = 0; i < words; i++)
        row[i] = random_word();
    row[words - 1] &= UINT64_MAX << (64 * words - format.row_bits);
    uint8_t letters[SC_STRAND_MAX_LENGTH];
    sc_strands_write(&format, block, row, 1, letters, 0);
    sc_bases_from_letters(letters, strand->n = format.length, strand->bases);
}

/* Edits 0 to 2 substitute, 3 deletes, and 4 to 7 insert. */
static void apply_edit(sc_sequence *sequence, size_t at, unsigned edit) {
    uint8_t *base = sequence->bases + at;
    if (edit < 3) {
        *base ^= (uint8_t)(edit + 1);
    } else if (edit == 3) {
        memmove(base, base + 1, --sequence->n - at);
    } else {
        memmove(base + 1, base, sequence->n++ - at);
        *base = (uint8_t)(edit - 4);
    }
}

static void damage(sc_sequence *sequence, size_t edits) {
    while (edits--)
        apply_edit(sequence, random_below(sequence->n), (unsigned)random_below(8));
}

/* The last row of the edit-distance table, where skipping the start of `b` is free or not. */
static size_t *distances(const uint8_t *a, size_t n, const uint8_t *b, size_t m, bool free_start) {
    static size_t row[ROOM + 1];
    for (size_t j = 0; j <= m; j++)
        row[j] = free_start ? 0 : j;
    for (size_t i = 0; i < n; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= m; j++) {
            size_t best = sc_min(diagonal + (a[i] != b[j - 1]), sc_min(row[j], row[j - 1]) + 1);
            diagonal = row[j];
            row[j] = best;
        }
    }
    return row;
}

static size_t first_least(const size_t *values, size_t last) {
    size_t best = 0;
    for (size_t i = 1; i <= last; i++)
        best = values[i] < values[best] ? i : best;
    return best;
}

static void test_strands_are_found_anywhere(void) {
    for (size_t length = SC_STRAND_MIN_LENGTH; length <= SC_STRAND_MAX_LENGTH;
         length += 1 + length / 64) {
        use_format(length, (unsigned)random_below(49));
        uint64_t sent = random_word() & sc_low_mask(format.block_bits), block, row[ROW_WORDS],
                 found[ROW_WORDS];
        sc_sequence strand;
        random_strand(sent, row, &strand);
        uint32_t remainder = 0;
        for (size_t bit = 0; bit < 2 * length; bit++) {
            remainder = remainder << 1 | (strand.bases[bit / 2] >> (1 - bit % 2) & 1);
            remainder ^= remainder >> 24 ? 0x1864CFB : 0;
        }
        CHECK(remainder == format.residue);
        uint64_t header = sent << format.address_bits | row[0] >> (64 - format.address_bits);
        CHECK(sc_strand_header(&format, strand.bases, false) == header);

        uint8_t read[ROOM];
        size_t before = random_below(40), n = before + length + random_below(40);
        random_bases(read, n);
        memcpy(read + before, strand.bases, length);
        for (int flipped = 0; flipped < 2; flipped++, sc_bases_flip(read, n)) {
            CHECK(sc_strand_find(&format, read, n, &block, found) && block == sent);
            CHECK(memcmp(row, found, 8 * sc_strand_row_words(&format)) == 0);
        }
        sc_bases_flip(strand.bases, length);
        CHECK(sc_strand_header(&format, strand.bases + length, true) == header);
        strand.bases[random_below(length)] ^= 1;
        CHECK(!sc_strand_find(&format, strand.bases, length, &block, found));
    }
}

static void use_salted_format(size_t length, unsigned check_bits, sc_salts salts) {
    CHECK(sc_strand_format_init(&format, length, (unsigned)random_below(20), 10, check_bits, &salts,
                                random_word(), (uint32_t)(random_word() >> (64 - check_bits)) | 1));
}

/* Forbids runs of four by an automaton, and GATC by Shift-And across the seam of two words. */
static sc_motifs some_motifs(void) {
    enum { STATES = 14, MAX_RUN = 3 };
    static uint16_t after_base[STATES][4], after_byte[STATES][256];
    static uint64_t masks[6][2];
    for (unsigned state = SC_MOTIFS_BLANK; state < STATES; state++) {
        for (unsigned base = 0; base < 4; base++) {
            unsigned run = state > 1 && (state - 2) % 4 == base ? (state - 2) / 4 + 1 : 0;
            after_base[state][base] = (uint16_t)(run == MAX_RUN ? 0 : 2 + 4 * run + base);
        }
    }
    for (unsigned state = 0; state < STATES; state++) {
        for (unsigned byte = 0; byte < 256; byte++) {
            after_byte[state][byte] = (uint16_t)state;
            for (int shift = 6; shift >= 0; shift -= 2)
                after_byte[state][byte] = after_base[after_byte[state][byte]][byte >> shift & 3];
        }
    }
    masks[2][0] = masks[4][0] = UINT64_C(1) << 62;
    masks[0][0] = UINT64_C(1) << 63;
    masks[3][1] = 1;
    masks[1][1] = masks[5][1] = 2;
    return (sc_motifs){(const uint16_t (*)[4])after_base,
                       (const uint16_t (*)[256])after_byte,
                       MAX_RUN,
                       masks[0],
                       2,
                       4};
}

static void test_salted_strands(void) {
    sc_motifs motifs = some_motifs();
    uint16_t gc[SC_STRAND_MAX_SEGMENTS][2];
    sc_strand_limits limits = {&motifs, (const uint8_t *)"CAAA",  (const uint8_t *)"ATCC", 4,
                               4,       (const uint16_t (*)[2])gc};
    for (size_t trial = 0, length = 60; length <= 1000; trial++, length += 1 + length / 40) {
        unsigned spacing = 8 + 4 * (unsigned)random_below(30), check_bits = 8 + trial % 25;
        size_t second = sc_max(spacing, 32);
        unsigned later = length < second + 28 ? 0 : 1 + (unsigned)(length - second - 28) / spacing;
        use_salted_format(length, check_bits, (sc_salts){12, later, spacing, 7, 12});
        for (size_t i = 0; i <= later; i++) {
            size_t half = (format.segments[i].start + format.segments[i].size) / 4u;
            gc[i][0] = (uint16_t)(half - 3), gc[i][1] = (uint16_t)(half + 3);
        }
        uint64_t sent = random_word() & sc_low_mask(format.block_bits), block, row[ROW_WORDS],
                 found[ROW_WORDS];
        sc_sequence strand;
        random_strand(sent, row, &strand);
        CHECK(sc_strand_holds(&format, strand.bases, false));

        char text[ROOM] = "CAAA";
        uint8_t *letters = (uint8_t *)text + 4;
        CHECK(sc_strands_write_salted(&format, &limits, sent, row, 1, letters, 0) == SC_OK);
        memcpy(letters + length, "ATCC", 5);
        const char *forbidden[] = {"AAAA", "CCCC", "GGGG", "TTTT", "GATC"};
        for (size_t i = 0; i < 5; i++)
            CHECK(!strstr(text, forbidden[i]));
        CHECK(sc_motifs_absent(&motifs, (uint8_t *)text, length + 8));
        size_t count = sc_composition_of(letters, 1, length, 0).most_gc;
        CHECK(gc[later][0] <= count && count <= gc[later][1]);

        sc_bases_from_letters(letters, length, strand.bases);
        uint64_t header = sent << format.address_bits | row[0] >> (64 - format.address_bits);
        for (int flipped = 0; flipped < 2; flipped++, sc_bases_flip(strand.bases, length)) {
            CHECK(sc_strand_holds(&format, strand.bases, flipped));
            CHECK(sc_strand_header(&format, strand.bases + (flipped ? length : 0), flipped) ==
                  header);
            sc_strand_read(&format, strand.bases, flipped, &block, found);
            CHECK(block == sent && memcmp(row, found, 8 * sc_strand_row_words(&format)) == 0);
        }
        gc[0][0] = gc[0][1] = 0;
        CHECK(sc_strands_write_salted(&format, &limits, sent, row, 1, letters, 0) == SC_FAILED);
    }
}

/* The rolling residue finds the first place where the residue from scratch holds. */
static void test_search_at_every_width(void) {
    for (unsigned bits = SC_STRAND_MIN_CHECK_BITS; bits <= SC_STRAND_MAX_CHECK_BITS; bits++) {
        use_salted_format(60 + bits, bits, (sc_salts){.first = bits % 3});
        uint64_t row[ROW_WORDS];
        sc_sequence strand;
        random_strand(0, row, &strand);
        uint8_t read[200];
        random_bases(read, sizeof read);
        memcpy(read + 50, strand.bases, strand.n);
        for (int turn = 0; turn < 2; turn++, sc_bases_flip(read, sizeof read)) {
            size_t first = 0;
            while (!sc_strand_holds(&format, read + first, false) &&
                   !sc_strand_holds(&format, read + first, true))
                first++;
            bool flipped;
            CHECK(sc_strand_locate(&format, read, sizeof read, &flipped) == first);
            CHECK(sc_strand_holds(&format, read + first, flipped));
        }
    }
}

static bool is_repaired(const sc_sequence *read, unsigned edits, const sc_sequence *strand) {
    uint64_t block, row[ROW_WORDS];
    bool listed = false;
    sc_repair(&format, read, edits, &repairs);
    for (size_t i = 0; i < repairs.count; i++) {
        CHECK(sc_strand_find(&format, repairs.found[i].bases, format.length, &block, row));
        listed |= memcmp(repairs.found[i].bases, strand->bases, format.length) == 0;
    }
    return listed;
}

/* Every single edit, and every edit paired with one next to it or far from it. */
static void test_repair(unsigned check_bits) {
    uint64_t block, row[ROW_WORDS];
    use_salted_format(60, check_bits, (sc_salts){0});
    for (int flipped = 0; flipped < 2; flipped++) {
        sc_sequence strand;
        random_strand(0, row, &strand);
        if (flipped)
            sc_bases_flip(strand.bases, strand.n);
        for (size_t at = 0; at < strand.n; at++) {
            for (unsigned edit = 0; edit < 8; edit++) {
                sc_sequence once = strand;
                apply_edit(&once, at, edit);
                if (sc_strand_find(&format, once.bases, once.n, &block, row))
                    continue;
                CHECK(is_repaired(&once, 1, &strand));
                for (int near = 0; near < 4; near++) {
                    sc_sequence twice = once;
                    size_t second = near ? sc_min(at + near - 1, once.n - 1) : random_below(once.n);
                    apply_edit(&twice, second, (unsigned)random_below(8));
                    CHECK(sc_strand_find(&format, twice.bases, twice.n, &block, row) ||
                          is_repaired(&twice, 1, &strand) || is_repaired(&twice, 2, &strand));
                }
            }
        }
    }
}

static void test_alignment(void) {
    for (int trial = 0; trial < 300; trial++) {
        sc_sequence draft = {.n = trial % 50 ? 60 + random_below(100) : 1000}, read;
        random_bases(draft.bases, draft.n);
        read = draft;
        damage(&read, random_below(draft.n / 12));
        CHECK(sc_align(&draft, &read, 0, 0, &alignment));
        size_t *row = distances(draft.bases, draft.n, read.bases, read.n, false);
        size_t least = row[first_least(row, read.n)];
        row = distances(read.bases, read.n, draft.bases, draft.n, false);
        CHECK((size_t)alignment.edit_count == sc_min(least, row[first_least(row, draft.n)]));

        sc_sequence edited = draft;
        edited.n = (size_t)alignment.draft_end;
        for (int i = alignment.edit_count; i-- > 0;) {
            sc_edit edit = alignment.edits[i];
            if (edit.kind == SC_SUBSTITUTED)
                edited.bases[edit.at] = edit.base;
            else
                apply_edit(&edited, (size_t)edit.at, edit.kind == SC_DELETED ? 3 : 4u + edit.base);
        }
        CHECK(edited.n == (size_t)alignment.read_end &&
              memcmp(edited.bases, read.bases, edited.n) == 0);

        random_bases(read.bases, read.n);
        CHECK(!sc_align(&draft, &read, 0, 8, &alignment));
    }
}

static void test_composition(void) {
    uint8_t text[1800];
    for (int trial = 0; trial < 500; trial++) {
        size_t length = 1 + random_below(200), count = 1 + random_below(9), run = 0, gc = 0;
        sc_composition slow = {.least_gc = length};
        for (size_t i = 0; i < count * length; i++) {
            text[i] =
                i && random_below(2 + trial % 9) ? text[i - 1] : (uint8_t)"ACGT"[random_below(4)];
            run = i % length && text[i] == text[i - 1] ? run + 1 : 1;
            gc = (i % length ? gc : 0) + (text[i] == 'C' || text[i] == 'G');
            slow.longest_run = sc_max(slow.longest_run, run);
            if ((i + 1) % length == 0)
                slow.least_gc = sc_min(slow.least_gc, gc), slow.most_gc = sc_max(slow.most_gc, gc);
        }
        sc_composition fast = sc_composition_of(text, count, length, length);
        CHECK(memcmp(&fast, &slow, sizeof fast) == 0);
    }
}

/* Reads with 4% errors, in both directions and among junk of every length, through all the stages.
 */
static void test_noisy_reads(size_t length) {
    enum { STRANDS = 20, DEPTH = 9, READS = STRANDS * (DEPTH + 1) };
    static uint8_t records[READS * ROOM], found[READS];
    static uint64_t sent[STRANDS][ROW_WORDS], rows[READS * ROW_WORDS], blocks[READS];
    static uint32_t labels[READS], members[READS], starts[READS], sizes[READS];
    use_format(length, 0);
    size_t count = 0, size = sc_strand_record_size(&format);
    for (size_t i = 0; i < STRANDS; i++) {
        sc_sequence strand;
        random_strand(0, sent[i], &strand);
        for (int copy = 0; copy < DEPTH; copy++) {
            sc_sequence read = strand;
            damage(&read, length / 25);
            read.bases[random_below(read.n)] = SC_BASE_UNKNOWN;
            if (copy % 2)
                sc_bases_flip(read.bases, read.n);
            sc_record_pack(read.bases, read.n, records + size * count++, size);
        }
        uint8_t junk[ROOM];
        size_t n = random_below(2 * length);
        random_bases(junk, n);
        sc_record_pack(junk, n, records + size * count++, size);
    }
    CHECK(sc_cluster(&format, records, count, labels) == SC_OK);

    sc_clusters clusters = {records, members, starts, sizes, 0};
    for (uint32_t root = 0, used = 0; root < count; root++) {
        starts[clusters.count] = used;
        for (uint32_t i = 0; i < count; i++)
            if (labels[i] >> 1 == root)
                members[used++] = i << 1 | (labels[i] & 1);
        sizes[clusters.count] = used - starts[clusters.count];
        clusters.count += sizes[clusters.count] > 0;
    }
    bool recovered[STRANDS] = {0};
    size_t words = sc_strand_row_words(&format);
    for (unsigned edits = 0; edits <= (length < 400 ? 2 : 1); edits++) {
        CHECK(sc_resolve(&format, &clusters, edits, NULL, found, blocks, rows) == SC_OK);
        for (size_t i = 0; i < STRANDS; i++)
            for (size_t j = 0; j < clusters.count; j++)
                recovered[i] |= found[j] && memcmp(rows + j * words, sent[i], 8 * words) == 0;
    }
    for (size_t i = 0; i < STRANDS; i++)
        CHECK(recovered[i]);
}

static void test_shortlist(size_t length) {
    use_format(length, 3);
    for (int trial = 0; trial < 200; trial++) {
        uint64_t row[ROW_WORDS], block = random_below(8);
        uint8_t vacant[1 << 10] = {0}, record[ROOM], listed;
        sc_sequence read;
        random_strand(block, row, &read);
        if (trial % 2)
            sc_bases_flip(read.bases, length);
        read.n += random_below(sc_strand_slack(&format) + 1);
        random_bases(read.bases + length, read.n - length);
        sc_record_pack(read.bases, read.n, record, sc_strand_record_size(&format));
        sc_shortlist(&format, block, vacant, record, 1, &listed);
        CHECK(!listed);
        vacant[row[0] >> 54] = 1;
        sc_shortlist(&format, block, vacant, record, 1, &listed);
        CHECK(listed);
    }
}

int main(void) {
    test_shortlist(60);
    test_shortlist(1000);
    test_strands_are_found_anywhere();
    test_salted_strands();
    test_search_at_every_width();
    test_repair(24);
    test_repair(32);
    test_alignment();
    test_composition();
    test_noisy_reads(60);
    test_noisy_reads(151);
    test_noisy_reads(1000);
    return 0;
}
