"""The page on the paper covers every numbered result, and all that it names exists."""

import inspect
import re
from operator import attrgetter
from pathlib import Path

import pytest

import setcode

DOCS = Path(__file__).parents[1] / "docs/explanation"
PAGE = (DOCS / "paper.md").read_text("utf-8")
LINKS = sorted(set(re.findall(r"\[([^\]]+)\]\((\.\./[^)]+\.py)\)", PAGE)))


def test_each_result_has_code_and_a_test():
    results = PAGE.split("\n## ")[0]
    rows = re.findall(r"^\| \w+ (\d+) \|.*\|(.*)\|(.*)\|$", results, re.MULTILINE)
    assert [int(number) for number, _, _ in rows] == list(range(1, 25))
    assert all("../setcode/" in code and "../tests/" in test for _, code, test in rows)


@pytest.mark.parametrize(("label", "target"), LINKS)
def test_a_link_leads_to_what_it_names(label, target):
    path, name = DOCS / target, label.strip("`")
    assert path.is_file()
    if name.startswith("test_"):
        assert f"def {name}(" in path.read_text("utf-8")
    elif name != label:
        source = Path(inspect.getsourcefile(attrgetter(name)(setcode)))
        assert source.as_posix().endswith(target.removeprefix("../.."))
