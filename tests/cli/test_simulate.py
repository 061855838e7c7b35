import gzip

import pytest

from setcode.cli import main
from setcode.io import read_sequences, run_texts

POOL = ">a\nACGTACGTACGTAC\n>b\nTTGACCATGATTGA\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pool.fasta").write_text(POOL)
    return tmp_path


def simulate(arguments):
    return main(["simulate", *arguments.split()])


def test_every_output_holds_the_same_seeded_reads(folder, capsysbinary):
    options = "pool.fasta --profile nanopore --depth 20 --seed 5 -o"
    assert simulate(f"{options} reads.fastq") == simulate(f"{options} reads.fastq.gz") == 0
    assert b"Wrote 40 nanopore reads of 2 strands" in capsysbinary.readouterr().out
    assert simulate(f"{options} -") == 0
    text = (folder / "reads.fastq").read_bytes()
    assert capsysbinary.readouterr().out == text
    assert gzip.decompress((folder / "reads.fastq.gz").read_bytes()) == text
    assert len(list(read_sequences("reads.fastq"))) == 40


def test_only_force_overwrites(folder):
    (folder / "reads").write_text("old")
    assert simulate("pool.fasta -o reads") == 2
    assert (folder / "reads").read_text() == "old"
    assert simulate("pool.fasta -o reads --force") == 0
    assert (folder / "reads").read_text().startswith("@read1\n")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("absent.fasta -o reads", "cannot read absent.fasta"),
        ("pool.fasta -o absent/reads", "cannot write absent/reads"),
        ("pool.fasta -o ./pool.fasta --force", "is the pool itself"),
        ("pool.fasta -o reads --depth -1", "depth=-1"),
        ("pool.fasta -o reads --r2 more", "needs --paired"),
        ("pool.fasta -o reads --r2 ./reads --paired 9", "names the output again"),
        ("pool.fasta -o reads --paired 0", "paired=0"),
        ("pool.fasta -o reads --ligate 5000", "ligate=5000"),
        ("pool.fasta -o reads --seed -1", "seed=-1"),
        ("pool.fasta -o reads --profile sanger", "invalid choice"),
    ],
)
def test_bad_usage_is_one_line_and_changes_nothing(folder, capsys, arguments, message):
    assert simulate(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"pool.fasta": POOL}


def test_mates_go_in_two_files_or_in_one(folder):
    assert simulate("pool.fasta --paired 30 -o R1.fq --r2 R2.fa.gz") == 0
    assert simulate("pool.fasta --paired 30 -o both") == 0
    both = list(read_sequences("both"))
    assert [list(read_sequences(name)) for name in ("R1.fq", "R2.fa.gz")] == [both[::2], both[1::2]]
    assert b"".join(run_texts(["R1.fq", "R2.fa.gz"])).count(b"\t") == 20
