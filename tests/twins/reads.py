"""FASTQ's grammar, a record at a time."""

LETTERS = set("ACGTRYSWKMBDHVNX.-")


def fastq_reads(lines):
    """The reads of the whole records, and whether any other text or part of a record was met."""
    lines = [line.strip() for line in lines]
    reads, at, is_in_damage, is_damaged = [], 0, False, False
    while at < len(lines):
        if lines[at][:1] in ("", "#"):
            at += 1
            continue
        found = _record(lines, at)
        is_in_damage = not found or (is_in_damage and not found[0])
        is_damaged |= is_in_damage
        if not is_in_damage:
            reads.append(found[0])
        at = at + 1 if is_in_damage else found[1]
    return reads, is_damaged


def _record(lines, at, *, may_hold_anchor=False):
    """The bases of the record whose title is this line, and where it ends; or None."""
    todo = [i for i in range(at + 1, len(lines)) if lines[i]]
    bases, scores = "", 0
    while todo and lines[todo[0]][0] != "+":
        bases += lines[todo.pop(0)].replace(" ", "").upper().replace("U", "T")
    if lines[at][0] != "@" or not todo or set(bases) - LETTERS:
        return None
    last = todo.pop(0)
    if last == at + 1 and todo and lines[todo[0]][0] not in "@#":
        return None
    while todo and scores < len(bases):
        last = todo.pop(0)
        scores += len(lines[last])
        if not may_hold_anchor and _is_anchor(lines, last):
            return None
    return (bases, last + 1) if scores == len(bases) else None


def _is_anchor(lines, at):
    found = _record(lines, at, may_hold_anchor=True)
    return found and found[0] and len(lines[at]) != len(next(filter(None, lines[at + 1 :])))
