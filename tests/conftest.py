import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import setcode

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# A background job starts with SIGINT ignored, and the children that tests interrupt would inherit
# that. They do not inherit a handler.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def public_data():
    """The folder of other people's data, which is never in the checkout."""
    if not (folder := os.environ.get("SETCODE_DATA")):
        pytest.skip("needs SETCODE_DATA, the folder of public data; see docs/guides/development.md")
    assert Path(folder).is_dir(), f"SETCODE_DATA={folder} is no folder"
    return Path(folder).resolve()


@pytest.fixture(params=setcode.cpu_paths())
def cpu_path(request, monkeypatch):
    """Runs a test on every path that this machine has."""
    monkeypatch.setenv("SETCODE_CPU", request.param)
    assert setcode.cpu_path() == request.param
    return request.param
