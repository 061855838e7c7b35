"""The inputs that a list of paths stands for: its files, those in its folders, and its pipes."""

import os
import re
import stat
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from setcode._extras import MissingExtraError
from setcode.errors import ParameterError
from setcode.io.errors import FileError, NotSequencesError, attempt
from setcode.io.findings import Findings
from setcode.io.forms import extensions
from setcode.io.reader import open_file, open_reader
from setcode.io.run.survey import Survey, survey
from setcode.io.streams import descriptor_named

_READS = re.compile(r"\.(fastq|fq|fasta|fa|fna|sam|u?bam)")
_SIGNAL = re.compile(r"\.(pod5|fast5|[sb]low5|c?bcl)")
# What a sequencer leaves beside its reads, some of it by the thousand: it is not even opened.
_NOT_READS = re.compile(
    _SIGNAL.pattern + r"|\.(html?|json|xml|md|log|pdf|png|jpe?g|tiff?|svg|md5|[bcfp]ai|pbi|csi|gzi"
    r"|bin|c?locs|filter|stats|cfg|zip|part)"
)
_SHORTEST_STRAND = 51  # in a table in a folder; a sample sheet has indexes, and a report 50-mers


@dataclass(frozen=True)
class File:
    name: str
    path: str
    size: int
    survey: Survey


@dataclass
class Inputs:
    files: list[File] = field(default_factory=list)
    pipes: list[str] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    """Of files that were meant to hold reads, and folders that hold none."""


def gather(paths: Iterable[str | os.PathLike[str]]) -> Inputs:
    """A path that is missing, or a file of some other kind, raises before any is read."""
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    names = [os.fspath(path) for path in paths]
    if names.count("-") > 1:
        raise ParameterError("standard input (-) can be read only once")
    statuses = [None if name == "-" else _status(name) for name in names]
    inputs = Inputs()
    # A file that is named, and also lies in a folder or has links there, is read once.
    seen = {(status.st_dev, status.st_ino) for status in statuses if status and _is_file(status)}
    for name, status in zip(names, statuses, strict=True):
        if status and stat.S_ISDIR(status.st_mode):
            _add_folder(name, inputs, seen)
        elif status and _is_file(status) and descriptor_named(name) is None:
            try:
                inputs.files.append(_surveyed(name, status.st_size))
            except NotSequencesError as error:
                if not _READS.fullmatch(extensions(name)[0]):
                    raise
                inputs.refusals.append(str(error))
        else:
            inputs.pipes.append(name)
    return inputs


def reads_in_folder(folder: str, path: str) -> bool:
    """Whether `path` is one of the files that would be read for this folder."""
    target = os.stat(path)
    return any(
        os.path.samestat(status, target) and _holds_reads(name, status.st_size, Inputs())
        for name, status in _walk(folder, set(), Inputs())
    )


def _is_file(status: os.stat_result) -> bool:
    return stat.S_ISREG(status.st_mode)


def _status(name: str) -> os.stat_result:
    with attempt(f"read {name}"):
        return os.stat(name)


def _surveyed(name: str, size: int) -> File:
    with open_file(name, name) as file, open_reader(file, Findings(name), is_own=True) as reader:
        return File(name, os.path.abspath(name), size, survey(reader))


def _add_folder(folder: str, inputs: Inputs, seen: set[tuple[int, int]]) -> None:
    others: Counter[str] = Counter()
    count, had_seen = len(inputs.files), len(seen)
    for name, status in _walk(folder, seen, inputs):
        if file := _holds_reads(name, status.st_size, inputs):
            inputs.files.append(file)
        else:
            others[extensions(name)[0] or "other"] += 1
    if len(inputs.files) == count and len(seen) > had_seen:
        kinds = ", ".join(f"{n:,} {kind}" for kind, n in others.most_common(5))
        holds = f"only these files: {kinds}" if others else "and no other files"
        advice = "; basecall the raw signal first" if any(map(_SIGNAL.fullmatch, others)) else ""
        inputs.refusals.append(f"cannot read {folder}: the folder has no reads, {holds}{advice}")


def _holds_reads(name: str, size: int, inputs: Inputs) -> File | None:
    """In a folder, a file must be named as reads, or else show that it has some."""
    extension = extensions(name)[0]
    if not size or _NOT_READS.fullmatch(extension):
        return None
    is_meant = bool(_READS.fullmatch(extension))
    try:
        file = _surveyed(name, size)
    except (NotSequencesError, FileError, MissingExtraError) as error:
        if isinstance(error, MissingExtraError):
            if is_meant:
                raise
            inputs.refusals.append(f"{name} was not read: {error}")
        elif is_meant:
            inputs.refusals.append(str(error))
        return None
    found = file.survey
    shows_reads = found.length >= _SHORTEST_STRAND and 10 * found.faults <= found.reads
    return file if is_meant or shows_reads else None


def _walk(
    folder: str, seen: set[tuple[int, int]], inputs: Inputs
) -> Iterator[tuple[str, os.stat_result]]:
    """Its regular files at any depth, in order of name, but for hidden ones. Links are followed."""
    waiting = [folder]
    while waiting:
        name = waiting.pop()
        try:
            status = _status(name)
            if (status.st_dev, status.st_ino) in seen:
                continue
            seen.add((status.st_dev, status.st_ino))
            if stat.S_ISDIR(status.st_mode):
                with attempt(f"read {name}"):
                    entries = sorted(os.listdir(name), reverse=True)
                waiting += [os.path.join(name, each) for each in entries if each[0] != "."]
        except FileError as error:
            inputs.refusals.append(str(error))
        else:
            if _is_file(status):
                yield name, status
