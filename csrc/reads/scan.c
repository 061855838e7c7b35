#include "scan.h"

#include <string.h>

typedef struct {
    const uint8_t *start;
    size_t size;
} span;

static span trimmed(const uint8_t *spelling, const uint8_t *start, const uint8_t *end) {
    while (start < end && spelling[*start] == SC_SPACE)
        start++;
    while (start < end && spelling[end[-1]] == SC_SPACE)
        end--;
    return (span){start, (size_t)(end - start)};
}

/* Whether a line is spelt already, as a sequencer writes it. Compilers vectorise this loop. */
static bool is_plain(span line) {
    uint8_t plain = 1;
    for (size_t i = 0; i < line.size; i++) {
        uint8_t c = line.start[i];
        plain &= (uint8_t)((c == 'A') + (c == 'C') + (c == 'G') + (c == 'T') + (c == 'N'));
    }
    return plain;
}

static sc_scan_fault take_bases(sc_scanner *scanner, span line, sc_scanned *out) {
    uint8_t *bases = out->bases + out->base_count;
    size_t count = 0;
    if (is_plain(line)) {
        memcpy(bases, line.start, line.size);
        count = line.size;
    } else {
        for (size_t i = 0; i < line.size; i++) {
            uint8_t letter = scanner->spelling[line.start[i]];
            if (letter == SC_STRAY)
                return SC_SCAN_STRAY_LETTER;
            bases[count] = letter;
            count += letter != SC_SPACE;
        }
    }
    out->base_count += count;
    scanner->length += count;
    return scanner->length > scanner->max_length ? SC_SCAN_TOO_LONG : SC_SCAN_OK;
}

static void open_record(sc_scanner *scanner) {
    scanner->place = SC_IN_BASES;
    scanner->length = scanner->scores = 0;
}

static void finish_record(sc_scanner *scanner, sc_scanned *out) {
    scanner->place = SC_BETWEEN_RECORDS;
    out->ends[out->record_count++] = out->base_count;
}

static sc_scan_fault fasta_line(sc_scanner *scanner, span line, sc_scanned *out) {
    if (*line.start == '>') {
        if (scanner->place == SC_IN_BASES)
            finish_record(scanner, out);
        open_record(scanner);
        return SC_SCAN_OK;
    }
    if (*line.start == '#' || *line.start == ';')
        return SC_SCAN_OK;
    return scanner->place == SC_IN_BASES ? take_bases(scanner, line, out) : SC_SCAN_NO_TITLE;
}

/* A line of scores may start with '@' or '+', so only their number ends a record. */
static sc_scan_fault fastq_line(sc_scanner *scanner, span line, sc_scanned *out) {
    size_t name_length = line.size - 1 < SC_NAME_BYTES ? line.size - 1 : SC_NAME_BYTES;
    switch (scanner->place) {
    case SC_BETWEEN_RECORDS:
        if (*line.start != '@')
            return *line.start == '#' ? SC_SCAN_OK : SC_SCAN_NO_TITLE;
        memcpy(scanner->name, line.start + 1, name_length);
        scanner->name_length = name_length;
        open_record(scanner);
        return SC_SCAN_OK;
    case SC_IN_BASES:
        if (*line.start != '+')
            return *line.start == '@' ? SC_SCAN_NO_PLUS : take_bases(scanner, line, out);
        /* A prefix of the name passes, since the file may be cut off within this line. */
        if (name_length > scanner->name_length ||
            memcmp(scanner->name, line.start + 1, name_length) != 0)
            return SC_SCAN_OTHER_NAME;
        scanner->place = SC_IN_SCORES;
        break;
    case SC_IN_SCORES:
        if (line.size > scanner->length - scanner->scores)
            return SC_SCAN_EXTRA_SCORES;
        scanner->scores += line.size;
        break;
    }
    if (scanner->scores == scanner->length)
        finish_record(scanner, out);
    return SC_SCAN_OK;
}

sc_scan_fault sc_scan(sc_scanner *scanner, const uint8_t *text, size_t size, sc_scanned *out) {
    out->base_count = out->record_count = out->line_count = 0;
    for (size_t at = 0; at < size; out->line_count++) {
        const uint8_t *feed = memchr(text + at, '\n', size - at);
        const uint8_t *end = feed ? feed : text + size;
        span line = trimmed(scanner->spelling, text + at, end);
        if (line.size) {
            sc_scan_fault fault =
                scanner->is_fastq ? fastq_line(scanner, line, out) : fasta_line(scanner, line, out);
            if (fault)
                return fault;
        }
        at = (size_t)(end - text) + 1;
    }
    return SC_SCAN_OK;
}

/* A count that fits in a byte lets compilers compare a whole vector at a time. */
size_t sc_count_line_feeds(const uint8_t *text, size_t size) {
    enum { STRETCH = 128 };
    size_t count = 0, at = 0;
    for (; at + STRETCH <= size; at += STRETCH) {
        uint8_t here = 0;
        for (size_t i = 0; i < STRETCH; i++)
            here += text[at + i] == '\n';
        count += here;
    }
    for (; at < size; at++)
        count += text[at] == '\n';
    return count;
}
