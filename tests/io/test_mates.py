import gzip
import os
import random
import sys
import threading
import tracemalloc
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from setcode.errors import ParameterError
from setcode.io import plan_run, run_texts
from setcode.io.run import mates, partners, survey
from tests.io.runs import as_bgzf, fastq, in_pieces, lines_of, numbered, save, some_reads, whole

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]

FIRST, SECOND = some_reads(120, seed=1), some_reads(120, seed=2)
PAIRS = sorted(f"{one}\t{two}" for one, two in zip(FIRST, SECOND, strict=True))
NAMES = [
    "M01:7:FC:1:1101:{i}:1 {side}:N:0:ACGT",
    "read{i}/{side}",
    "SRR7.{i} {i} length=90",
    "SRR7.{i}.{side} {i}",
    "ERR7.{i} HWI:{i}/{side}",
    "pair{i}_R{side}",
]


def named(style=NAMES[0]):
    return [
        [(style.format(i=i, side=side), read) for i, read in enumerate(reads)]
        for side, reads in ((1, FIRST), (2, SECOND))
    ]


def found(*paths):
    return sorted(whole(*paths)[0])


@pytest.fixture
def little_memory(monkeypatch):
    for name in ("WINDOW_BYTES", "RUN_BYTES", "BUCKET_BYTES"):
        monkeypatch.setattr(mates, name, 2000)


@settings(max_examples=70)
@given(
    style=st.sampled_from(NAMES),
    layout=st.sampled_from(["two files", "odd names", "lanes", "interleaved", "one after another"]),
    loss=st.sampled_from([0, 0.2]),
    is_shuffled=st.booleans(),
    pack=st.sampled_from([bytes, gzip.compress, as_bgzf]),
    size=st.integers(2000, 40_000),
    seed=st.integers(0, 99),
)
def test_mates_meet_however_they_come(
    little_memory, style, layout, loss, is_shuffled, pack, size, seed
):
    rng = random.Random(seed)
    one, two = ([read for read in reads if rng.random() >= loss] for reads in named(style))
    kept = {read for _, read in one + two}
    expected = Counter(frozenset(pair.split()) & kept for pair in PAIRS)
    del expected[frozenset()]
    order = {read: i for reads in (FIRST, SECOND) for i, read in enumerate(reads)}
    files = {
        "two files": {"s_R1.fq": one, "s_R2.fq": two},
        "odd names": {"left": one, "right": two},
        "lanes": {"L1_R1": one[:50], "L2_R1": one[50:], "L1_R2": two[:30], "L2_R2": two[30:]},
        "interleaved": {"s.fq": sorted(one + two, key=lambda read: order[read[1]])},
        "one after another": {"s.fq": one + two},
    }[layout]
    for name, reads in files.items():
        save(name, pack(fastq(rng.sample(reads, len(reads)) if is_shuffled else reads)))
    for lines, _ in (whole(*files), in_pieces(*files, piece_bytes=size)):
        assert Counter(frozenset(line.split()) for line in lines) == expected


@pytest.mark.parametrize("style", NAMES)
def test_the_first_mate_comes_first(style):
    one, two = named(style)
    assert found(save("s_2.fq", fastq(two)), save("s_1.fq", fastq(one))) == PAIRS


def test_mates_in_step_need_no_scratch(monkeypatch):
    monkeypatch.setattr(mates, "WINDOW_BYTES", 100_000)
    for side, reads in ((1, FIRST), (2, SECOND)):
        save(f"R{side}", fastq(numbered(reads * 100)))
    plan = plan_run(["R1", "R2"])
    (piece,) = plan.pieces
    assert sorted(lines_of(reading := piece.read("spill"))) == sorted(PAIRS * 100)
    assert plan.mate_pieces([reading.outcome]) == []


@pytest.mark.parametrize("index", ["TAGGCATG", "TAGGCATG" * 3 + "ACG"])
def test_index_files_take_no_mate(index):
    one, two = named()
    files = {"s_R1": one, "s_R2": [(name, index) for name, _ in two], "s_R3": two, "s_I1": []}
    files["s_I1"] = [(name, "ACGTACGT") for name, _ in one]
    paths = [save(name, fastq(reads)) for name, reads in files.items()]
    assert found(*paths) == sorted(PAIRS + [index, "ACGTACGT"] * 120)


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_names_may_start_again_in_each_lane(little_memory, is_shuffled):
    paths = []
    for side, reads in enumerate((FIRST, SECOND), 1):
        for lane in (0, 1):
            records = numbered(reads[lane::2], f"r{{}}/{side}")
            records = records[::-1] if is_shuffled and side == 2 else records
            paths.append(save(f"s_L{lane}_R{side}.fq", fastq(records)))
    assert found(*paths) == sorted(in_pieces(*paths, piece_bytes=3000)[0]) == PAIRS


@pytest.mark.parametrize("name", ["read{}", "r", "r/1", "run_{}"])
def test_names_that_merely_repeat_lose_nothing(little_memory, name):
    files = {"a": FIRST, "b": SECOND, "c": FIRST[:50]}
    paths = [save(path, fastq(numbered(reads, name))) for path, reads in files.items()]
    assert sorted("\t".join(found(*paths)).split()) == sorted(FIRST + SECOND + FIRST[:50])
    assert whole("a")[0] == FIRST


def test_one_name_late_in_a_run_loses_nothing(little_memory):
    one, two = named()
    paths = save("a", fastq(one + [("x/1", read) for read in FIRST])), save("b", fastq(two))
    assert found(*paths) == sorted(PAIRS + FIRST)


@pytest.mark.parametrize("names", [("r", "r"), ("fwd{}", "rev{}"), None])
@pytest.mark.parametrize("paths", [("R1", "R2"), ("left", "right")])
def test_files_whose_names_cannot_pair_them_are_paired_in_order(names, paths):
    for side, reads in enumerate((FIRST, [*SECOND, "ACGT"])):
        text = fastq(numbered(reads, names[side])) if names else "\n".join(reads).encode()
        save(paths[side], text)
    assert found(*paths) == sorted([*PAIRS, "ACGT"])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_mates_are_found_in_the_second_half_of_a_large_file(monkeypatch, pack):
    monkeypatch.setattr(partners, "_SMALL_RUN_BYTES", 0)
    monkeypatch.setattr(survey, "PROBE_BYTES", 2000)
    one, two = (fastq(numbered(FIRST * 30, f"r{{}} {side}:N:0")) for side in (1, 2))
    assert whole(save("both", pack(one) + pack(two)))[0].count(f"{FIRST[0]}\t{FIRST[0]}") == 30
    reading = plan_run([save("single", pack(one))]).pieces[0].read("spill")
    assert lines_of(reading) == FIRST * 30


def test_memory_is_bounded_when_no_mate_is_in_step(monkeypatch):
    monkeypatch.setattr("setcode.io.run.plan._SPILL_MEMORY_BYTES", 1)
    monkeypatch.setattr("setcode.io.run.pieces.TEXT_BYTES", 1 << 18)
    for name, size in (("WINDOW_BYTES", 17), ("RUN_BYTES", 19), ("BUCKET_BYTES", 16)):
        monkeypatch.setattr(mates, name, 1 << size)
    for side, numbers in ((1, range(40_000)), (2, range(39_999, -1, -1))):
        save(f"R{side}", "".join(f">r{i}/{side}\n{'ACGT' * 60}\n" for i in numbers).encode())
    tracemalloc.start()
    try:
        pairs = sum(text.count(b"\t") for text in run_texts(["R1", "R2"]))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert pairs == 40_000
    assert peak < 8 << 20


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_one_writer_may_fill_pipes_in_any_order(order):
    texts = [fastq(numbered(reads * 20, f"r{{}}/{i}")) for i, reads in ((1, FIRST), (2, SECOND))]
    os.mkfifo("0"), os.mkfifo("1")
    writer = threading.Thread(
        target=lambda: [Path(str(i)).write_bytes(texts[i]) for i in order], daemon=True
    )
    writer.start()
    assert found("0", "1") == sorted(PAIRS * 20)


def test_a_pipe_pairs_with_a_file():
    one, two = named(NAMES[2])
    os.mkfifo("pipe")
    threading.Thread(target=Path("pipe").write_bytes, args=(fastq(two),), daemon=True).start()
    assert found(save("file", fastq(one)), "pipe") == PAIRS


def test_a_failure_stops_the_threads_that_wait_on_pipes(monkeypatch):
    monkeypatch.setitem(sys.modules, "zstandard", None)
    os.mkfifo("silent"), os.mkfifo("packed")
    writer = threading.Thread(target=Path("packed").write_bytes, args=(b"\x28\xb5\x2f\xfd",))
    before = threading.active_count()
    writer.start()
    with pytest.raises(ImportError, match="zstandard"):
        whole("silent", "packed")
    writer.join()
    assert threading.active_count() == before


def test_a_folder_gives_its_reads_and_passes_over_the_rest():
    for number in range(30):
        reads = numbered(FIRST[number::30], f"{number:08}-0000-0000-0000-{{:012}} runid=1")
        save(f"run/fastq_pass/barcode01/part_{number}.fastq.gz", gzip.compress(fastq(reads)))
    save("run/report.html", f"<html>\n{SECOND[0]}\n".encode())
    save("run/SampleSheet.csv", b"[Data]\nSample_ID,index\ns1,TAGGCATGTAGG\n")
    save("run/sequencing_summary.txt", b"filename\tread_id\tpasses\na.pod5\t7\tTRUE\n")
    save("run/pod5/a.pod5", b"\x8bPOD\r\n\x1a\n")
    save("run/core", random.Random(0).randbytes(9000))
    save("run/._part_0.fastq", b"\0\5\x16\7")
    save("run/empty.fastq", b"")
    os.mkfifo("run/pipe.fastq")
    os.symlink("..", "run/fastq_pass/loop")
    os.symlink("barcode01/part_0.fastq.gz", "run/fastq_pass/again.fastq.gz")
    assert found("run") == sorted(FIRST)
    assert 2 < len(plan_run(["run"], 2000).pieces) < 8

    save("run/lost.fastq", b"<html>Forbidden</html>")
    (warning,) = whole("run")[1]
    assert warning.startswith("run/lost.fastq, line 1: this is HTML")
    with pytest.raises(ParameterError, match="1 .pod5; basecall"):
        whole("run/pod5")


def test_progress_counts_each_byte_once():
    paths = save("a.gz", as_bgzf(fastq(named()[0]))), save("b", fastq(named()[1]))
    for size in (900, 10**6):
        plan, sizes = plan_run(paths, size), []
        for piece in plan.pieces:
            list(piece.read(None, sizes.append))
        assert sum(sizes) == plan.size == sum(map(os.path.getsize, paths))
