"""FASTQ's grammar, a record at a time."""


def fastq_reads(lines):
    """(reads, number of the first line at fault or None, whether the last record is unfinished)."""
    todo = [(number, line.strip()) for number, line in enumerate(lines, 1) if line.strip()]
    reads = []
    try:
        while todo:
            number, title = todo.pop(0)
            if title[0] == "#":
                continue
            if title[0] != "@":
                return reads, number, False
            bases = scores = ""
            number, line = todo.pop(0)
            while line[0] != "+":
                bases += line.replace(" ", "").upper().replace("U", "T")
                if set(bases) - set("ACGTRYSWKMBDHVNX.-"):
                    return reads, number, False
                number, line = todo.pop(0)
            if not title[1:].startswith(line[1:]):
                return reads, number, False
            while len(scores) < len(bases):
                number, line = todo.pop(0)
                scores += line
            if len(scores) > len(bases):
                return reads, number, False
            reads.append(bases)
    except IndexError:
        return reads, None, True
    return reads, None, False
