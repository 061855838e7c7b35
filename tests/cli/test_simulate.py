import gzip

import pytest

from setcode.cli import main
from setcode.io import read_sequences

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
        ("pool.fasta -o reads --seed -1", "seed=-1"),
        ("pool.fasta -o reads --profile sanger", "invalid choice"),
    ],
)
def test_bad_usage_is_one_line_and_changes_nothing(folder, capsys, arguments, message):
    assert simulate(arguments) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"pool.fasta": POOL}
