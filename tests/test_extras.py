import json
import sys

import pytest

from setcode import SetcodeError
from setcode._extras import require


def test_an_installed_module_is_returned():
    assert require("json") is json


def test_a_missing_module_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(
        SetcodeError, match=r'needs distributed.*pip install "\.\[dask\]"'
    ) as caught:
        require("distributed", "dask")
    assert isinstance(caught.value, ImportError)
