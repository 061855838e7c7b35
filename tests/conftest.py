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


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's data, which lies beside the checkout and never in it."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the folder of public data, shared/, beside the checkout")
    return folder


@pytest.fixture(params=setcode.cpu_paths())
def cpu_path(request, monkeypatch):
    """Runs a test on every path that this machine has."""
    monkeypatch.setenv("SETCODE_CPU", request.param)
    assert setcode.cpu_path() == request.param
    return request.param
