import random
import re
from contextlib import suppress

import pytest

from setcode import Channel, ParameterError, design, fit


def capacities(L, channel, q, edition, most):
    """By M, in bytes."""
    found = {}
    for M in range(1, most):
        with suppress(ParameterError):
            found[M] = design(M, L, channel, q=q, edition=edition).message_bytes
    return found


@pytest.mark.parametrize(
    ("L", "channel", "q", "edition"),
    [
        (8, Channel(), 2, 2),
        (16, Channel(5), 2, 1),
        (11, Channel(9, 3), 3, 2),
        (64, Channel(0, 3, 1, "S"), 2, 1),
        (40, Channel(0, 3, 1, "D"), 4, 2),
        (30, Channel(0, 2, 1, "LM", 1, 1), 7, 2),
    ],
)
def test_no_fewer_strands_hold_the_message(L, channel, q, edition):
    held = capacities(L, channel, q, edition, 70)
    edges = sorted({size for most in held.values() for size in (most - 1, most)})
    sizes = [size for size in edges if 0 <= size < max(held.values())]
    dips = [held[M] - 1 for M in held if held.get(M + 1, held[M]) < held[M]]
    for size in [0, *dips, *random.Random(0).sample(sizes, 6)]:
        least = min(M for M in held if held[M] > size)
        code = fit(size, L, channel, q=q, edition=edition)
        assert code == design(least, L, channel, q=q, edition=edition)


def test_a_dip_in_capacity_is_not_passed():
    """One more strand gives every index another bit."""
    channel, M = Channel(300_000), 2**20
    full = design(M, 100, channel).message_bytes
    assert design(M + 1000, 100, channel).message_bytes < full
    assert fit(full - 1, 100, channel, edition=1).M == M
    beyond = fit(full, 100, channel, edition=1)
    assert design(beyond.M - 1, 100, channel).message_bytes <= full < beyond.message_bytes


@pytest.mark.parametrize(
    ("channel", "q"),
    [
        (Channel(5, 1), 4),
        (Channel(4, 2), 255),
        (Channel(1, 8, 1, "S"), 2),
        (Channel(0, 1, 1, "D"), 4),
        (Channel(0, 2, 2, "LM", 1, 1), 6),
        (Channel(9, 10**9, 1), 4),
    ],
)
def test_small_messages_come_back_and_large_ones_fit(channel, q):
    for data in b"", bytes(range(256)) * 9 + bytes(3):
        code = fit(len(data), 120, channel, q=q)
        received = channel.transmit(code.encode(data, pad=True), seed=1)
        assert code.decode(received, pad=True) == data
    code = fit(10**8, 120, channel, q=q)
    assert design(code.M - 1, 120, channel, q=q, edition=2).message_bytes <= 10**8
    assert code.message_bytes > 10**8


@pytest.mark.parametrize(("size", "L"), [(10**8, 20), (10**30, 200)])
def test_a_message_too_large_is_told_a_size_that_fits(size, L):
    with pytest.raises(ParameterError, match="a greater L, or size <= ") as error:
        fit(size, L, Channel(2))
    most = int(re.search(r"\d+$", str(error.value))[0])
    assert fit(most, L, Channel(2)).message_bytes > most


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((-1, 100, Channel()), {}, "size >= 0"),
        ((b"data", 100, Channel()), {}, "size=.* must be an integer"),
        ((1, 0, Channel()), {}, "L >= 1"),
        ((1, 100, "L"), {}, "must be a Channel"),
        ((1, 100, Channel()), {"q": 257}, "q <= 256"),
        ((1, 100, Channel()), {"edition": 3}, "one of 1, 2"),
        ((1, 100, Channel(0, 10**9)), {}, "no code fits"),
        ((1, 100, Channel(10**9)), {}, "s <= "),
        ((1, 100, Channel(0, 10**9, 1, "S")), {"edition": 1}, "t <= "),
    ],
)
def test_refusals_say_why(arguments, options, message):
    with pytest.raises(ParameterError, match=message):
        fit(*arguments, **options)
