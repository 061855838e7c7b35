import json
import random
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import setcode as sc
from setcode import Channel, ParameterError, design
from setcode.block import BCH, EditCode, IndelCode, MagnitudeCode
from tests import choices, second_edition

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("channel", "q", "expected"),
    [
        (Channel(), 2, "SequenceCode"),
        (Channel(4, 2), 4, "'tags'"),
        (Channel(300), 2, "'index'"),
        (Channel(3, 9, 0, "S"), 2, "SequenceCode(M=1000, L=120, s=3, errors"),
        (Channel(0, 2, 1, "S"), 2, "SubstitutionCode"),
        (Channel(0, 2, 1, "S"), 3, "SequenceCode"),
        (Channel(1, 2, 1, "S"), 2, "SequenceCode"),
        (Channel(2, 998, 2, "S"), 4, "BCH(n=120, eps=2, q=4), s=2"),
        (Channel(2, 1000, 1, "S"), 2, "BCH(n=120, eps=1), s=2"),
        (Channel(0, 1, 2, "D"), 2, "DeletionCode"),
        (Channel(0, 2, 1, "D"), 2, "SequenceCode"),
        (Channel(0, 500, 1, "D"), 4, "IndelCode(n=120, eps=1, q=4)"),
        (Channel(0, 1, 1, "L"), 2, "SequenceCode"),
        (Channel(0, 500, 1, "L"), 2, "IndelCode(n=120, eps=2)"),
        (Channel(0, 2, 1, "LM", 1), 4, "LimitedMagnitudeCode"),
        (Channel(0, 2, 1, "LM", 1), 5, "SequenceCode"),
        (Channel(1, 2, None, "LM", 1, 1), 8, "SequenceCode"),
        (Channel(1, 999, 2, "LM", 1, 1), 6, "MagnitudeCode"),
        (Channel(1, 999, 1, "LM", 1, 1), 5, "k_plus=3, k_minus=1"),
        (Channel(1, 999, 2, "LM", 2, 2), 4, "BCH"),
    ],
)
def test_the_choice_and_that_it_corrects_the_channel(channel, q, expected):
    code = design(1000, 120, channel, q=q)
    assert expected in repr(code)
    assert (code.M, code.L, code.q) == (1000, 120, q)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    assert code.decode(channel.transmit(code.encode(data), seed=1)) == data


@pytest.mark.parametrize(
    ("channel", "q", "expected"),
    [
        (Channel(4, 2), 4, "addresses='tags')"),
        (Channel(4, 2), 3, "addresses='tags', edition=2"),
        (Channel(200), 5, "addresses='index', edition=2"),
        (Channel(0, 2, 1, "D"), 2, "DeletionCode"),
        (Channel(1, 8, 1, "S"), 2, "SubstitutionCode"),
        (Channel(0, 2, 1, "S"), 3, "k_plus=2, k_minus=2, edition=2"),
        (Channel(0, 2, 1, "LM", 1), 5, "LimitedMagnitudeCode"),
        (Channel(2, 10**9, 2, "S"), 4, "BCH(n=120, eps=2, q=4, edition=2), s=2"),
        (Channel(2, 1000, 2, "LM", 2, 2), 4, "BCH(n=120, eps=2, q=4, edition=2)"),
        (Channel(0, 500, 1, "L"), 2, "EditCode"),
    ],
)
def test_the_choice_at_edition_2(channel, q, expected):
    code = design(1000, 120, channel, q=q, edition=2)
    assert expected in repr(code)
    data = np.random.default_rng(0).bytes(code.message_bytes)
    assert code.decode(channel.transmit(code.encode(data), seed=1)) == data


@pytest.mark.parametrize(("channel", "q", "most"), second_edition.TARGETS)
def test_edition_2_is_near_the_bounds(channel, q, most):
    assert design(second_edition.M, second_edition.L, channel, q=q, edition=2).redundancy <= most


def covers(code, channel):
    """Whether the code's promise includes the channel."""
    own = code.channel
    if own.s < channel.s or min(own.t, code.M) < channel.t:
        return False
    if not channel.t:
        return True
    if own.eps is None:
        return own.errors != "D" or channel.errors == "D"
    if channel.eps is None:
        return False
    if isinstance(getattr(code, "inner", None), IndelCode):
        return channel.errors != "LM" and own.eps >= channel.eps * (1 + (channel.errors != "D"))
    if own.errors == "L":
        return channel.errors != "LM" and own.eps >= channel.eps
    is_within = own.k_plus >= channel.k_plus and own.k_minus >= channel.k_minus
    return own.errors == channel.errors and own.eps >= channel.eps and is_within


def every_code(M, L, q, s, t, edition):
    def concatenated(inner):
        return sc.ConcatenatedCode(M, inner(), s=s)

    alike = {"q": q, "edition": edition}
    builders = [partial(sc.SequenceCode, M, L, s=s, t=t, errors=e, **alike) for e in "SD"]
    if edition == 2:
        builders += [
            partial(sc.DeletionCode, M, L, eps=1, t=t, q=q),
            partial(sc.SubstitutionCode, M, L, s=s, t=t, eps=2, q=q),
            partial(sc.SubstitutionCode, M, L, s=s, t=t, eps=1, q=q),
            partial(concatenated, partial(EditCode, L, q=q)),
        ]
    for eps in (1, 2, 3, 4):
        builders += [
            partial(sc.SubstitutionCode, M, L, t=t, eps=eps, q=q),
            partial(sc.DeletionCode, M, L, eps=eps, q=q),
            partial(sc.LimitedMagnitudeCode, M, L, t=t, eps=eps, k_plus=1, **alike),
            partial(concatenated, partial(BCH, L, eps, **alike)),
            partial(concatenated, partial(IndelCode, L, eps, q=q)),
            partial(concatenated, partial(IndelCode, L, eps, q=q, systematic=True)),
            *(partial(concatenated, partial(MagnitudeCode, L, eps, q=q, k_plus=k)) for k in (1, 2)),
        ]
    for build in builders:
        with suppress(ParameterError):
            yield build()


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("edition", [1, 2])
def test_no_code_for_this_or_a_harsher_channel_carries_more(seed, edition):
    rng = random.Random(seed)
    M, L, q = rng.choice([12, 100, 2000]), rng.randint(30, 110), rng.choice([2, 2, 3, 4, 6])
    s, errors = rng.choice([0, 0, 2]), rng.choice(["S", "D", "L", "LM"])
    t = rng.choice([1, 2, M // 5, M - s])
    channel = Channel(s, t, rng.choice([1, 1, 2, None]), errors, int(errors == "LM"))
    rivals = [
        code.message_bits for code in every_code(M, L, q, s, t, edition) if covers(code, channel)
    ]
    with warnings.catch_warnings(action="ignore"):
        try:
            assert design(M, L, channel, q=q, edition=edition).message_bits >= max(
                rivals, default=0
            )
        except ParameterError:
            assert not rivals


def test_a_slow_code_is_passed_over_aloud():
    for M, gain in ((2 * 10**5, r"has \d+"), (10**7, "may have")):
        with pytest.warns(UserWarning, match=f"over DeletionCode, which {gain} more bits.*hours"):
            assert isinstance(design(M, 200, Channel(0, 1, 3, "D")), sc.SequenceCode)
    assert isinstance(design(1000, 200, Channel(0, 2, 9, "D")), sc.SequenceCode)  # nothing is lost
    with pytest.raises(ParameterError, match=r"no code fits.*IndelCode: it would take.*hours"):
        design(10**7, 200, Channel(0, 10**7, 3, "D"))


def test_edition_1_chooses_as_the_release_did_whatever_the_kernels_cost(monkeypatch):
    for kind in sc.SetCode.__subclasses__():
        monkeypatch.setattr(kind, "seconds_estimate", lambda code: 0.0)
    released = json.loads((Path(__file__).parent / "golden/designs.json").read_text())
    assert [choices.choice(*setting) for setting in choices.settings(len(released))] == released


def test_edition_2_always_chooses_the_same():
    """A caller who finds the code again by `design` or `fit` must get the one that encoded."""
    pinned = json.loads((Path(__file__).parent / "golden/designs_2.json").read_text())
    assert [choices.choice(*each, edition=2) for each in choices.settings(len(pinned))] == pinned


def test_it_encodes_nothing(monkeypatch):
    monkeypatch.delattr(sc.SequenceCode, "encode_packed")
    assert design(10**8, 1000, Channel(10**6, 10**5), q=4).message_bytes > 2 * 10**10


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((1000, 12, Channel(4, 2)), "no code fits.*needs L >= "),
        ((10, 50, Channel(4, 4)), "no code fits.*needs delta <= 9"),
        ((1000, 9, Channel()), "needs L >= 10"),
        ((10**9, 200, Channel()), "needs M <= 100000000"),
        ((10, 50, Channel(11)), "needs s <= 10"),
        ((10, 50, "L"), "must be a Channel"),
    ],
)
def test_refusals_say_why(arguments, message):
    with pytest.raises(ParameterError, match=message):
        design(*arguments)
