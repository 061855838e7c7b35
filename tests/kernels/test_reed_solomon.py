import numpy as np
import pytest

from setcode._native.field import Code, Erasures
from setcode.kernels.field import native_field
from tests.twins import field as twin


@pytest.mark.parametrize(
    ("m", "rows", "checks"), [(3, 8, 4), (7, 100, 33), (11, 1100, 5), (64, 70, 16), (40, 96, 16)]
)
@pytest.mark.parametrize("fft", [False, True])
def test_both_methods_give_the_twins_checks(m, rows, checks, fft, cpu_path):
    values = np.random.default_rng(m).integers(0, 2**m, rows - checks, np.uint64)
    code = Code(native_field(m), checks, (rows - 1).bit_length(), fft)
    points = np.arange(rows - checks, rows, dtype=np.uint64)
    solved, found = Erasures(code, points).solve(code.syndrome(values, None, 0))
    assert solved
    assert found.tolist() == twin.check_values(m, dict(enumerate(values.tolist())), points.tolist())
