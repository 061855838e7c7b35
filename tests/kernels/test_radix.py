import random

import numpy as np
import pytest

from setcode.kernels.radix import Radix


def packed(numbers, bits):
    size = -(-bits // 64)
    data = b"".join((n << (64 * size - bits)).to_bytes(8 * size, "big") for n in numbers)
    return np.frombuffer(data, ">u8").astype(np.uint64).reshape(len(numbers), size)


def digits_of(numbers, radices):
    table = np.zeros((len(numbers), len(radices)), np.uint8)
    for row, number in zip(table, numbers, strict=True):
        for i in reversed(range(len(radices))):
            number, row[i] = divmod(number, radices[i])
    return table


def check_against_integers(radix, radices):
    top, q = 2**radix.bits, radices[-1]
    draw = random.Random(radix.bits)
    # Next to a power of the radix, a rounding error would carry through every digit.
    edges = [q**k + d for k in draw.choices(range(len(radices)), k=3) for d in (-1, 0)]
    numbers = [
        0,
        top - 1,
        top // 2,
        *(n % top for n in edges),
        *(draw.randrange(top) for _ in range(3)),
    ]
    rows, digits = packed(numbers, radix.bits), digits_of(numbers, radices)
    assert np.array_equal(radix.to_digits(rows), digits)
    back, ok = radix.from_digits(digits)
    assert ok.all()
    assert np.array_equal(back, rows)


def test_every_radix_agrees_with_python_integers():
    for q in range(2, 257):
        for length in (1, 2, 7, 8, 9, 41, 64, 130):
            radix = Radix(length, q)
            assert 2**radix.bits <= q**length < 2 ** (radix.bits + 1)
            check_against_integers(radix, [q] * length)


@pytest.mark.parametrize("q", [2, 3, 6, 17, 128, 255])
def test_long_rows(q):
    check_against_integers(Radix(2001, q), [q] * 2001)


@pytest.mark.parametrize(("q", "tail_q"), [(6, 2), (4, 2), (2, 1), (3, 1), (256, 85), (7, 3)])
@pytest.mark.parametrize("tail", [0, 1, 11, 70, 100])
def test_a_tail_of_another_radix(q, tail_q, tail):
    radix = Radix(100, q, tail=tail, tail_q=tail_q)
    check_against_integers(radix, [q] * (100 - tail) + [tail_q] * tail)


def test_the_longest_row():
    radix = Radix(10**5, 10)
    digits = radix.to_digits(packed([10**99_999 - 1], radix.bits))
    assert digits.tolist() == [[0] + [9] * 99_999]
    assert np.array_equal(radix.from_digits(digits)[0], packed([10**99_999 - 1], radix.bits))


@pytest.mark.parametrize(("length", "q"), [(1, 3), (41, 3), (100, 6), (8, 255), (500, 7)])
def test_a_value_that_does_not_fit_is_flagged(length, q):
    radix = Radix(length, q)
    rows, ok = radix.from_digits(digits_of([2**radix.bits, q**length - 1], [q] * length))
    assert not ok.any()
    assert not rows.any()


@pytest.mark.parametrize("q", [2, 3, 4, 129, 255])
def test_a_digit_out_of_range_is_flagged_in_every_place(q):
    for bad in (q, 255):
        rows, ok = Radix(75, q).from_digits(np.eye(75, dtype=np.uint8) * np.uint8(bad))
        assert not ok.any()
        assert not rows.any()


def test_no_rows_and_wrong_shapes():
    radix = Radix(100, 6)
    assert radix.to_digits(np.empty((0, 5), np.uint64)).shape == (0, 100)
    with pytest.raises(ValueError, match="width 5"):
        radix.to_digits(np.zeros((3, 4), np.uint64))
    with pytest.raises(ValueError, match="no such digits"):
        Radix(3, 257)
