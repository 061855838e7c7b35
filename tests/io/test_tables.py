"""Order sheets and tables, as vendors, spreadsheets and scripts write them."""

import io
import sys
import warnings
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from setcode.errors import ParameterError, SetcodeError
from setcode.io import read_sequences
from setcode.io.output import atomic_output, compressing, containers
from tests.io.runs import save, some_reads, whole

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("error")]

READS = some_reads(8)


def read(text):
    return list(read_sequences(io.BytesIO(text.encode())))


@pytest.mark.parametrize("row", ["{}", "oligo,{},25nm", "A1\t{}"])
@pytest.mark.parametrize(
    "modify",
    [
        lambda r: f"/5Phos/{r}/3Bio/",
        lambda r: f"[Phos]{r[:9]}/iSp18/{r[9:]}",
        lambda r: f"{r[0]}*{r[1]}*+{r[2:]}",
        lambda r: f"5'-{r}-3'",
        lambda r: f"{r}\0\0",
        lambda r: f"5′-P-{r} 3’",
        lambda r: r.replace("C", "/iMe-dC/", 1),
    ],
)
def test_modifications_are_no_part_of_a_sequence(row, modify):
    assert read("".join(row.format(modify(each)) + "\n" for each in READS)) == READS


@settings(max_examples=150)
@given(
    delimiter=st.sampled_from("\t |"),
    scores=st.lists(st.text('"5#@>C', min_size=1, max_size=3), min_size=8, max_size=8),
)
@example(delimiter="\t", scores=["C"] * 8)
@example(delimiter=" ", scores=["5", "C"] * 4)
def test_a_column_of_qualities_hides_no_row(delimiter, scores):
    rows = [
        ("r", each, (marks * 90)[: len(each)]) for each, marks in zip(READS, scores, strict=True)
    ]
    assert read("".join(delimiter.join(row) + "\n" for row in rows)) == READS


@pytest.mark.parametrize("marked", [2, 8])
@pytest.mark.parametrize("heading", ["", "#name,sequence\n", "# made today\nname,sequence\n"])
def test_a_row_may_be_named_with_a_number_sign(heading, marked):
    rows = "".join(f"{'#' * (i < marked)}{i},{each}\n" for i, each in enumerate(READS))
    assert read(heading + rows) == READS


def test_a_table_in_markdown():
    rows = "".join(f"| s{i} | {each} |\n" for i, each in enumerate(READS))
    assert read(f"```\n| name | sequence |\n|---|---|\n{rows}```\n") == READS


def test_broken_rows_cost_themselves():
    rows = [f"s,{each}\n" for each in READS]
    rows[2], rows[5] = f'"s,{READS[2]}\n', "s,AC\0GT\n"
    reads, (warning,) = whole(save("order.csv", "".join(rows).encode()))
    assert reads == READS[:2] + READS[3:5] + READS[6:]
    assert "line 3: a quoted cell is malformed; skipped 2" in warning


@pytest.fixture
def workbook():
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Plate", "A", 7.5, None])
    for start in (0, 4):
        sheet = book.create_sheet()
        for row in (["Order 7"], [], ["Well", None, "Sequence"]):
            sheet.append(row)
        for each in READS[start : start + 4]:
            sheet.append([1, 'a "note",\nof\ttwo lines', f"/5Phos/{each[:20]}\n{each[20:]}"])
    book.save("order.xlsx")
    return Path("order.xlsx").read_bytes()


def test_every_sheet_with_sequences_is_read(workbook):
    assert whole("order.xlsx") == (READS, [])
    assert list(read_sequences(io.BytesIO(workbook))) == READS


@settings(max_examples=30)
@given(where=st.floats(0, 1), added=st.binary(max_size=4))
def test_a_damaged_workbook_gives_true_reads_or_an_error(workbook, where, added):
    at = int(where * len(workbook))
    file = io.BytesIO(workbook[:at] + added + workbook[at + 4 :])
    try:
        with warnings.catch_warnings(action="ignore"):
            reads = list(read_sequences(file, skip_damage=True))
    except ParameterError:
        reads = []
    assert set(reads) <= set(READS)


def test_a_spreadsheet_keeps_text_as_text_and_goes_on_to_further_sheets(monkeypatch):
    openpyxl = pytest.importorskip("openpyxl")
    monkeypatch.setattr(containers, "_SHEET_ROWS", 4)
    names = ["=1+1", "007", "1E5", "MARCH1", "#N/A", "-", "TRUE", "1/2"]
    with atomic_output("a.xlsx", force=False) as file, compressing(file, "a.xlsx") as output:
        output.write(b"name\tsequence\n")
        output.write("".join(map("{}\t{}\n".format, names, READS)).encode())
    sheets = openpyxl.load_workbook("a.xlsx").worksheets
    cells = [row[0] for sheet in sheets for row in sheet.iter_rows(min_row=2)]
    assert len(sheets) == 3
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]
    assert list(read_sequences("a.xlsx")) == READS


def test_without_openpyxl_the_message_says_what_to_install(workbook, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(SetcodeError, match=r"openpyxl.*\[pool\]"):
        whole("order.xlsx")
