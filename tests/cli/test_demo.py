import setcode
from setcode.cli import main


def test_the_demo_reports_its_run(capsys):
    assert main(["demo"]) == 0
    output = capsys.readouterr().out
    for fact in (setcode.cpu_path(), "1,605.2 bits", "Lower bound 1,58", "MB/s", "identical"):
        assert fact in output


def test_a_bad_cpu_path_is_one_line(capsys, monkeypatch):
    monkeypatch.setenv("SETCODE_CPU", "abacus")
    assert main(["demo"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "abacus" in line
