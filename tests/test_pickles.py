"""What release 1.0 pickled still loads, and means the same."""

import base64
import json
import pickle
import subprocess
import sys
from dataclasses import is_dataclass
from functools import partial
from pathlib import Path

import pytest

import setcode
from tests.released import objects

GOLDEN = Path(__file__).parent / "golden/pickles/1.0.json"
PICKLES = {name: base64.b64decode(text) for name, text in json.loads(GOLDEN.read_text()).items()}


@pytest.fixture(scope="module")
def today():
    return objects()


@pytest.mark.parametrize("name", PICKLES)
def test_a_released_pickle_is_todays_object(name, today):
    old, new = pickle.loads(PICKLES[name]), today[name]
    assert type(old) is type(new)
    if isinstance(old, BaseException):
        assert str(new).startswith(str(old))
    elif isinstance(old, partial):
        assert (old.func, old.args) == (new.func, new.args)
    elif name == "bound method":
        assert (old.__self__, old.__func__) == (new.__self__, new.__func__)
    elif is_dataclass(old) and not isinstance(old, type):
        assert vars(old).items() <= vars(new).items()
        assert repr(old).startswith(type(new).__name__), "every newer field has a default"
    else:
        assert old == new
    assert type(pickle.loads(pickle.dumps(old))) is type(new)


@pytest.mark.parametrize("name", ["Report", "Summary", "setcode.design", "setcode.pool.decode"])
def test_it_loads_before_setcode_is_imported(name):
    script = "import pickle, sys; pickle.load(sys.stdin.buffer); import setcode; setcode.design"
    script += "(10, 20, setcode.Channel())"
    result = subprocess.run([sys.executable, "-c", script], input=PICKLES[name])
    assert result.returncode == 0


def test_design_is_the_function_alone():
    assert callable(setcode.design)
    assert not list(Path(setcode.__file__).parent.glob("design*"))
