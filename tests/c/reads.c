#include "reads/named.h"
#include "reads/scan.h"

#include <string.h>

#include "check.h"
#include "runtime.h"

static sc_scanner new_scanner(bool is_fastq) {
    sc_scanner scanner = {.is_fastq = is_fastq, .max_length = 1000};
    for (const char *letter = "ACGTN"; *letter; letter++)
        scanner.spelling[(int)*letter] = scanner.spelling[*letter | 0x20] = (uint8_t)*letter;
    scanner.spelling[' '] = SC_SPACE;
    return scanner;
}

/* Buffers of exactly the promised sizes, so that the sanitizer sees any step beyond them. */
static sc_scanned scan(sc_scanner scanner, const char *text, size_t size, size_t seam) {
    uint8_t *copy = memcpy(sc_alloc(size, 1), text, size);
    size_t headers = scanner.is_named ? sizeof(sc_named) * sc_count_line_feeds(copy, size) : 0;
    sc_scanned out = {.reads = sc_alloc(size + headers, 1)};
    sc_scan(&scanner, copy, size, SC_END, seam, &out);
    free(copy);
    return out;
}

static void test_example(const char *text, const char *reads, sc_scan_fault fault, size_t at) {
    sc_scanned out = scan(new_scanner(*text == '@'), text, strlen(text), SIZE_MAX);
    CHECK(out.fault == fault && out.fault_at == at && out.fault_count == (fault != SC_SCAN_OK));
    CHECK(out.size == strlen(reads) && !memcmp(out.reads, reads, out.size));
    free(out.reads);
}

static size_t random_lines(char *text, const char *const *lines, size_t kinds) {
    size_t size = 0;
    for (size_t count = 1 + random_below(40); count--;)
        size += (size_t)sprintf(text + size, "%s\n", lines[random_below(kinds)]);
    return size;
}

/* Two pieces that meet at any line find the reads and faults of one pass, as do named reads. */
static void test_random_text(bool is_fastq) {
    static const char *const lines[] = {"@",
                                        "@a",
                                        "@a/1",
                                        "+",
                                        "+",
                                        "A",
                                        "Ac",
                                        "",
                                        ">",
                                        ">b",
                                        "?",
                                        "@abc\nA\n+\n@",
                                        "ACGTNACGTNACGTNAC",
                                        "ACGTNACGTNACGTNA?"};
    for (int round = 0; round < 20000; round++) {
        char text[1000];
        size_t size = random_lines(text, lines, sizeof lines / sizeof *lines);
        size_t seam = (size_t)(strchr(text + random_below(size), '\n') + 1 - text);
        sc_scanner scanner = new_scanner(is_fastq), seeker = scanner, namer = scanner;
        seeker.is_seeking = namer.is_named = true;
        sc_scanned all = scan(scanner, text, size, SIZE_MAX),
                   head = scan(scanner, text, size, seam);
        sc_scanned tail = scan(seeker, text + seam, size - seam, SIZE_MAX);
        CHECK(all.size == head.size + tail.size && !memcmp(all.reads, head.reads, head.size));
        CHECK(!memcmp(all.reads + head.size, tail.reads, tail.size));
        CHECK(all.fault_count == head.fault_count + tail.fault_count);

        sc_scanned named = scan(namer, text, size, SIZE_MAX);
        uint8_t *unnamed = sc_alloc(size, 1);
        CHECK(sc_count_named(named.reads, named.size) == all.read_count);
        CHECK(sc_named_to_text(named.reads, named.size, unnamed) == all.size);
        CHECK(!memcmp(unnamed, all.reads, all.size));

        sc_scanned list = {.reads = unnamed};
        sc_scan_list(scanner.spelling, (const uint8_t *)text, size, &list);
        CHECK(list.size <= list.consumed && list.consumed <= size);
        free(all.reads), free(head.reads), free(tail.reads), free(named.reads), free(unnamed);
    }
}

static void test_names(const char *first, const char *second, bool any_suffix, unsigned side) {
    sc_named one, two;
    sc_read_name((const uint8_t *)first, strlen(first), any_suffix, &one);
    sc_read_name((const uint8_t *)second, strlen(second), any_suffix, &two);
    CHECK(side ? one.key == two.key && one.side == 1 && two.side == side : one.key != two.key);
}

/* Against the obvious search. A read's one base is its number. */
static void test_pairing(bool across_sources) {
    enum { MOST = 40, SIZE = sizeof(sc_named) + 1 };
    for (int round = 0; round < 3000; round++) {
        size_t count = random_below(MOST), size = count * SIZE, pairs = 0;
        uint8_t *reads = sc_alloc(size, 1), *sorted = sc_alloc(size, 1);
        sc_named all[MOST];
        bool is_paired[MOST] = {0};
        for (size_t i = 0; i < count; i++) {
            all[i] = (sc_named){random_below(5), 1, (uint16_t)random_below(3),
                                (uint16_t)random_below(3)};
            memcpy(reads + i * SIZE, &all[i], sizeof *all);
            reads[i * SIZE + sizeof *all] = (uint8_t)i;
        }
        sc_paired out = {.text = sc_alloc(size, 1), .waiting = sc_alloc(size, 1)};
        CHECK(sc_pair_named(reads, size, 1, across_sources, &out) == SC_OK);
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j < i && !is_paired[i]; j++) {
                sc_named a = all[j], b = all[i];
                if (is_paired[j] || a.key != b.key ||
                    (!across_sources && a.source / 2 != b.source / 2) ||
                    (a.side && a.side == b.side && a.source == b.source))
                    continue;
                const uint8_t *line = out.text + 4 * pairs++;
                CHECK(sc_min(line[0], line[2]) == j && sc_max(line[0], line[2]) == i);
                CHECK(all[line[0]].side <= all[line[2]].side && line[1] == '\t');
                is_paired[i] = is_paired[j] = true;
            }
        }
        CHECK(out.text_size == 4 * pairs && out.waiting_size == size - 2 * pairs * SIZE);

        uint64_t starts[SC_BUCKETS + 1];
        sc_bucket_named(reads, size, 0, sorted, starts);
        CHECK(starts[SC_BUCKETS] == size);
        for (size_t at = 0; at < size; at += SIZE) {
            uint64_t key = all[sorted[at + sizeof *all]].key;
            CHECK(starts[key] <= at && at < starts[key + 1]);
        }
        CHECK(!size || sc_count_named(reads, size - 1) == SIZE_MAX);
        CHECK(sc_named_boundary(reads, size, 1) == (size ? SIZE : 0));
        free(reads), free(sorted), free(out.text), free(out.waiting);
    }
}

int main(void) {
    test_example(">a\nac\n\nG T\n>b\nA\n", "ACGT\nA\n", SC_SCAN_OK, 0);
    test_example(">a\nACG?\n>b\nA\n", "A\n", SC_SCAN_STRAY_LETTER, 3);
    test_example("@a\nAC\nGT\n+a\n@+\n+@\n", "ACGT\n", SC_SCAN_OK, 0);
    test_example("@a\nA\n+\nI\nI\n@b\nC\n+\nI\n", "A\nC\n", SC_SCAN_NO_TITLE, 9);
    test_example("@a\nA\n@b\nC\n+\nI\n", "C\n", SC_SCAN_NO_PLUS, 5);
    test_example("@a\nAA\n+\n@b\nC\n+\nI\n", "C\n", SC_SCAN_SCORE_COUNT, 8);
    test_names("x/1", "x/2 note", false, 2);
    test_names("a:1 1:N:0", "a:1 3:Y:0", true, 3);
    test_names("SRR1.7.1", "SRR1.7.2", true, 2);
    test_names("SRR1.1", "SRR1.2", false, 0);
    for (int flag = 0; flag < 2; flag++)
        test_random_text(flag), test_pairing(flag);
    return 0;
}
