"""Which files of a run are read side by side, and whether reads wait for mates at all.

Pairing is by the names of reads alone. What is decided here makes it quick, tells lanes apart whose
names repeat, and spares a run without mates the shuffle.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import IO

from setcode.io.reader import open_file
from setcode.io.run.files import File
from setcode.io.text.compression import GZIP

# In a run up to this size, reads wait for mates that no sample has shown but that could be there.
_SMALL_RUN_BYTES = 1 << 23
_SEARCHED_BYTES = 1 << 26
_ORDERED_BYTES = 1 << 26  # files that are paired by position cannot be split
_MARKED = re.compile(r"(?<![a-z0-9])(?:r|read|mate)([123])(?![0-9])", re.IGNORECASE)
_NUMBERED = re.compile(r"(?<=[._-])([0-9]+)(?=[pu]?(?![a-z0-9]))", re.IGNORECASE)
_LAST_NUMBER = re.compile(rb"([0-9]+)[^0-9]*$")
_FIRST_KEYS, _LAST_FILES = 64, 8


class Pairing(Enum):
    NONE = auto()
    BY_NAME = auto()
    BY_POSITION = auto()


def arrange(files: Sequence[File], has_pipes: bool) -> list[tuple[tuple[File, ...], Pairing]]:
    """Each file once, alone or with its partner, and how their reads are paired."""
    couples = list(_couples_by_file_name(files))
    taken = {id(file) for couple, _ in couples for file in couple}
    couples += _couples_by_read_name([file for file in files if id(file) not in taken])
    if not couples and _could_be_mates_in_order(files):
        couples = [(tuple(files), Pairing.BY_POSITION)]
    by_file = {id(file): (couple, pairing) for couple, pairing in couples for file in couple}
    has_mates = any(pairing is Pairing.BY_NAME for _, pairing in couples) or _may_have_mates(
        [file for file in files if file.survey.can_pair and id(file) not in by_file], has_pipes
    )
    groups: list[tuple[tuple[File, ...], Pairing]] = []
    for file in files:
        waits = has_mates and file.survey.can_pair
        group = by_file.get(id(file), ((file,), Pairing.BY_NAME if waits else Pairing.NONE))
        if group[0][0] is file:
            groups.append(group)
    return groups


def _may_have_mates(files: list[File], has_pipes: bool) -> bool:
    surveys = [file.survey for file in files]
    sides = {survey.sides for survey in surveys}
    if has_pipes or len(sides) > 1 or (len(files) > 1 and sides == {frozenset()}):
        return True
    is_small = sum(file.size for file in files) <= _SMALL_RUN_BYTES
    for file in files:
        is_suspect = file.survey.may_be_first_half
        is_suspect &= not _MARKED.search(os.path.basename(file.name))
        with open_file(file.path, file.name) as opened:
            if file.survey.probed(opened, file.size, file.name).holds_mates or (
                is_suspect and (is_small or _is_two_gzip_files(opened, file))
            ):
                return True
    return False


def _is_two_gzip_files(opened: IO[bytes], file: File) -> bool:
    """Whether a member starts about the middle, where `cat R1.gz R2.gz` would put one."""
    if file.survey.splittable:
        return False
    reach, step = min(file.size // 10, _SEARCHED_BYTES), 1 << 20
    return any(
        GZIP.magic.search(os.pread(opened.fileno(), step + 16, at))
        for at in range(file.size // 2 - reach, file.size // 2 + reach, step)
    )


def _couples_by_file_name(files: Sequence[File]) -> Iterator[tuple[tuple[File, ...], Pairing]]:
    """Files whose names differ only in such as R1 and R2, or _1 and _2."""
    families: dict[tuple[str, str, str, bool], dict[int, File]] = defaultdict(dict)
    for file in files:
        folder, name = os.path.split(file.path)
        marks = list(_MARKED.finditer(name))
        if file.survey.has_mate_length and (found := marks or list(_NUMBERED.finditer(name))):
            family = folder, name[: found[-1].start(1)], name[found[-1].end(1) :], bool(marks)
            families[family].setdefault(int(found[-1][1][-9:]), file)
    for (*_, is_marked), members in families.items():
        if len(members) < 2 or not set(members) <= {1, 2, 3}:
            continue
        longest = sorted(members, key=lambda number: -members[number].survey.length)[:2]
        one, two = (members[number] for number in sorted(longest))
        if _share_names(one, two):
            yield (one, two), Pairing.BY_NAME
        elif _are_in_step_without_names(one, two) and (is_marked or one.survey.first_name):
            yield (one, two), Pairing.BY_POSITION
        elif is_marked and one.survey.can_pair and two.survey.can_pair:
            yield (one, two), Pairing.BY_NAME


def _couples_by_read_name(files: Sequence[File]) -> Iterator[tuple[tuple[File, ...], Pairing]]:
    """Files that start with the same names, and are not known to hold the same mate."""
    unmatched: dict[int, list[int]] = defaultdict(list)
    taken: set[int] = set()
    for index in sorted(range(len(files)), key=lambda i: -files[i].survey.length):  # indexes last
        survey = files[index].survey
        keys = [] if survey.holds_mates else survey.keys[:_FIRST_KEYS].tolist()
        for other in (other for key in keys for other in unmatched[key][-_LAST_FILES:]):
            if other not in taken and not (files[other].survey.sides & survey.sides):
                taken.add(other)
                yield (files[min(index, other)], files[max(index, other)]), Pairing.BY_NAME
                break
        else:
            for key in keys:
                unmatched[key].append(index)


def _could_be_mates_in_order(files: Sequence[File]) -> bool:
    """Whether a run is two files that only their order could pair, whatever they are called."""
    return (
        len(files) == 2
        and all(file.survey.has_mate_length and file.size < _ORDERED_BYTES for file in files)
        and _are_in_step_without_names(*files)
    )


def _share_names(one: File, two: File) -> bool:
    # np.isin would load numpy.ma, which takes longer.
    return not set(one.survey.keys.tolist()).isdisjoint(two.survey.keys.tolist())


def _are_in_step_without_names(one: File, two: File) -> bool:
    """Lists, files with one name throughout, or names such as "fwd7" and "rev7"."""
    first, second = one.survey.first_name, two.survey.first_name
    if not one.survey.can_pair and not two.survey.can_pair:
        return first.removesuffix(b"/1") == second.removesuffix(b"/2")
    numbers = _LAST_NUMBER.search(first), _LAST_NUMBER.search(second)
    is_unmarked = not ((one.survey.sides and two.survey.sides) or one.survey.holds_mates)
    return is_unmarked and all(numbers) and len({found[1] for found in numbers if found}) == 1
