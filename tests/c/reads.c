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
static sc_scan_fault scan(sc_scanner *scanner, const char *text, size_t size, sc_scanned *out) {
    uint8_t *copy = memcpy(sc_alloc(size, 1), text, size);
    *out = (sc_scanned){.bases = sc_alloc(size, 1), .ends = sc_alloc(size / 2 + 1, 8)};
    sc_scan_fault fault = sc_scan(scanner, copy, size, out);
    free(copy);
    return fault;
}

static void test_example(bool is_fastq, const char *text, sc_scan_fault fault, size_t lines) {
    sc_scanner scanner = new_scanner(is_fastq);
    sc_scanned out;
    CHECK(scan(&scanner, text, strlen(text), &out) == fault);
    CHECK(out.line_count == lines);
    CHECK(out.record_count == 1 && out.ends[0] == 4 && !memcmp(out.bases, "ACGT", 4));
    free(out.bases), free(out.ends);
}

static void test_random_text(bool is_fastq, const char *alphabet) {
    sc_scanner scanner = new_scanner(is_fastq);
    for (int round = 0; round < 20000; round++) {
        char text[300];
        size_t size = random_below(round % 50 ? 12 : sizeof text);
        for (size_t i = 0; i < size; i++)
            text[i] = alphabet[random_below(strlen(alphabet))];
        size_t feeds = 0;
        for (size_t i = 0; i < size; i++)
            feeds += text[i] == '\n';
        CHECK(sc_count_line_feeds((const uint8_t *)text, size) == feeds);
        sc_scanned out;
        if (scan(&scanner, text, size, &out))
            scanner = new_scanner(is_fastq);
        CHECK(out.base_count <= size && out.record_count <= size / 2 + 1);
        for (size_t i = 0; i < out.record_count; i++)
            CHECK(out.ends[i] <= (i + 1 < out.record_count ? out.ends[i + 1] : out.base_count));
        for (size_t i = 0; i < out.base_count; i++)
            CHECK(out.bases[i] == 'A' || out.bases[i] == 'C');
        free(out.bases), free(out.ends);
    }
}

int main(void) {
    test_example(false, ">a\nac\n\nG T\n>b\nA", SC_SCAN_OK, 6);
    test_example(false, ">a\nACGT\n>b\nA?\n", SC_SCAN_STRAY_LETTER, 3);
    test_example(true, "@a\nAC\nGT\n+a\n@+\n+@\n", SC_SCAN_OK, 6);
    test_example(true, "@a\nACGT\n+\nIIII\nI\n", SC_SCAN_NO_TITLE, 4);
    test_example(true, "@a\nACGT\n+\nIIII\n@b\nA\n@c\n", SC_SCAN_NO_PLUS, 6);
    test_example(true, "@a\nACGT\n+\nIIII\n@b\nA\n+c\n", SC_SCAN_OTHER_NAME, 6);
    test_example(true, "@a\nACGT\n+\nIIII\n@b\nA\n+\nII\n", SC_SCAN_EXTRA_SCORES, 7);
    test_random_text(false, ">\n");
    test_random_text(false, ">\n\nAc #\xff");
    test_random_text(true, "@+\n\nAc ");
    test_random_text(true, "@A");
    return 0;
}
