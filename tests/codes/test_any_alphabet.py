"""Edition 2 of `SequenceCode` and `LimitedMagnitudeCode`."""

import json
import math
import pickle
import random
import re
from contextlib import suppress
from hashlib import sha256
from itertools import combinations, product
from pathlib import Path

import numpy as np
import pytest

from setcode import (
    Channel,
    EnzymaticCode,
    LimitedMagnitudeCode,
    ParameterError,
    SequenceCode,
    TooSlowError,
    bounds,
)
from setcode.addresses.intervals import Intervals
from setcode.block import BCH
from setcode.codes.limited_magnitude.layout import best_plan
from setcode.codes.limited_magnitude.sketched import SketchedForm
from tests.codes.messages import KINDS, message, sent_if_any
from tests.codes.test_golden_sets import fingerprint
from tests.twins import alphabets as twin

GOLDEN = json.loads((Path(__file__).parents[1] / "golden" / "any_alphabet.json").read_text())
ALPHABETS = [2, 3, 3, 4, 5, 6, 7, 10, 16, 17, 31, 100, 129, 255, 256]


def sequence_code(M, L, q, s, **options):
    return SequenceCode(M, L, s=s, q=q, edition=2, **options)


def magnitude_code(M, L, q, t, eps, k_plus, k_minus, edition=2):
    return LimitedMagnitudeCode(
        M, L, t=t, eps=eps, q=q, k_plus=k_plus, k_minus=k_minus, edition=edition
    )


def table_of(code, bits):
    return np.asarray(code.encode_bits(bits), np.int16)


def random_sequence_arguments(rng):
    M, q = rng.choice([1, 2, 3, 5, 16, 17, 100, 300, 2500]), rng.choice(ALPHABETS)
    L = math.ceil(rng.choice([rng.uniform(2, 70), rng.uniform(50, 400)]) / math.log2(q))
    s = rng.choice([0, 1, 2, 3, rng.randrange(M), rng.randrange(M // 8 + 1)])
    addresses = rng.choice(["auto", "auto", "index", "tags", "header"][: 5 - (s > 2)])
    return {"M": M, "L": L, "q": q, "s": s, "addresses": addresses}


def random_magnitude_arguments(rng):
    M, q = rng.choice([5, 6, 13, 40, 300, 2500]), rng.choice(ALPHABETS)
    L = math.ceil(rng.choice([rng.uniform(20, 100), rng.uniform(80, 900)]) / math.log2(q))
    t = rng.choice([1, 2, 3, 1 + rng.randrange(M // 4)])
    moves = rng.choice([(1, 0), (0, 1), (1, 1), (2, 1), (3, 3), (9, 0), (20, 20), (255, 255)])
    return M, L, q, t, rng.choice([1, 1, 2, 3, 4]), *moves


@pytest.mark.parametrize("name", GOLDEN["strands"])
def test_golden_strands(name):
    assert fingerprint(name) == GOLDEN["strands"][name]


def choices():
    """Of how codes on a grid divide their strands."""
    digest = sha256()
    for M, L, q in product([9, 1000, 2**20 + 1], [14, 40, 200], [2, 3, 6, 255]):
        for s in 0, 1, 8, M // 3:
            with suppress(ParameterError):
                code = sequence_code(M, L, q, s)
                digest.update(f"{code.addresses} {code.address_bits} {code.message_bits}".encode())
        for budget in (1, 1, 1, 0), (2, 2, 3, 2):
            with suppress(ParameterError):
                digest.update(f"{magnitude_code(M, L, q, *budget).message_bits}".encode())
    return digest.hexdigest()


def test_layouts_are_always_chosen_the_same():
    assert choices() == GOLDEN["choices"]


@pytest.mark.parametrize("kind", ["zeros", "random"])
@pytest.mark.parametrize(
    ("M", "L", "q", "s", "addresses"),
    [
        (20, 100, 3, 2, "tags"),
        (40, 9, 7, 1, "tags"),
        (12, 30, 255, 0, "tags"),
        (21, 50, 6, 9, "index"),
        (21, 7, 5, 1, "index"),
        (11, 40, 4, 2, "index"),
    ],
)
def test_sequence_strands_are_the_twins(M, L, q, s, addresses, kind):
    code = sequence_code(M, L, q, s, addresses=addresses)
    scheme, bits = code._layout.addresses, message(code, kind)
    assert addresses == "tags" or isinstance(scheme, Intervals)
    shape = code._alphabet.bits, scheme.address_bits, scheme.prefix_bits - scheme.address_bits
    expected = twin.sequence_strands("".join(map(str, bits)), M, L, q, s, addresses, *shape)
    assert table_of(code, bits).tolist() == expected


@pytest.mark.parametrize("kind", ["zeros", "random"])
@pytest.mark.parametrize(
    "arguments",
    [
        (9, 60, 6, 2, 2, 1, 1),
        (20, 30, 3, 1, 1, 1, 0),
        (8, 60, 23, 1, 2, 4, 3),
        (40, 30, 255, 1, 1, 1, 0),
        (7, 40, 5, 1, 1, 4, 4),
    ],
)
def test_magnitude_strands_are_the_twins(arguments, kind):
    code, (*shape, k_plus, k_minus) = magnitude_code(*arguments), arguments
    assert isinstance(code._form, SketchedForm)
    bits, prefix = message(code, kind), code._form._plan.prefix_length
    text = "".join(map(str, bits))
    expected = twin.limited_magnitude_strands(text, *shape, k_plus, k_minus, prefix)
    assert table_of(code, bits).tolist() == expected


@pytest.mark.parametrize("q", [3, 5, 6, 7, 11, 100, 255])
@pytest.mark.parametrize(("M", "L"), [(1000, 60), (10**6, 200), (10**8, 1001), (5000, 10**5)])
def test_no_bit_is_wasted_on_each_strand(M, L, q):
    assert sequence_code(M, L, q, 8).redundancy < bounds.lower(M, L, Channel(8), q=q).bits + 30
    assert magnitude_code(M, L, q, 2, 2, 1, 1).redundancy < 640
    # An index costs the log2 e bits a strand that tell a set from a list, and no more.
    index = sequence_code(M, L, q, 0, addresses="index")
    assert index.redundancy < M * math.log2(math.e) + 2


def test_edition_2_never_carries_less_and_edition_1_is_as_it_was():
    rng, compared = random.Random(1), 0
    for _ in range(150):
        arguments = random_sequence_arguments(rng)
        with suppress(ParameterError):
            old, compared = SequenceCode(**arguments), compared + 1
            arguments["edition"] = 2
        if "edition" in arguments:
            assert SequenceCode(**arguments).message_bits >= old.message_bits
        arguments, old = random_magnitude_arguments(rng), None
        with suppress(ParameterError):
            old, compared = magnitude_code(*arguments, edition=1), compared + 1
        assert not old or magnitude_code(*arguments).message_bits >= old.message_bits
    assert compared > 100
    for code in SequenceCode(9, 40, q=3), magnitude_code(9, 60, 6, 1, 1, 1, 0, 1), BCH(9, 1, q=4):
        assert b"edition" not in pickle.dumps(code) + repr(code).encode()


@pytest.mark.parametrize(
    "code", [sequence_code(9, 40, 3, 1), magnitude_code(9, 60, 6, 1, 1, 1, 0)], ids=repr
)
def test_pickle_and_repr_name_the_edition(code):
    code.encode(bytes(code.message_bytes))
    assert pickle.loads(pickle.dumps(code)) == code == eval(repr(code))
    assert repr(code).endswith("edition=2)")


@pytest.mark.parametrize(
    ("M", "L", "q", "s", "addresses"),
    [(5, 5, 3, 2, "tags"), (3, 3, 5, 2, "index"), (3, 2, 7, 1, "auto"), (5, 3, 6, 2, "index")],
)
def test_every_change_within_delta_to_a_tiny_set(M, L, q, s, addresses):
    code, rng = sequence_code(M, L, q, s, addresses=addresses), random.Random(0)
    words = list(product(range(q), repeat=L))
    for kind in "zeros", "ones":
        bits = message(code, kind)
        sent = set(code.encode_bits(bits))
        changes = [*combinations(words, 1), *product(sent, words if s > 1 else ())]
        changes += rng.sample(list(combinations(words, s)), 40)
        for change in changes:
            assert np.array_equal(code.decode_bits(sorted(sent ^ set(change))), bits)


def impostor(rng, strand, q):
    """Its address is that of this strand, or close to it, or anything, or the highest."""
    word = list(strand)
    for _ in range(rng.choice([1, 1, 2, len(word)])):
        place = rng.choice([0, len(word) - 1, rng.randrange(len(word))])
        word[place] = (word[place] + rng.choice([1, -1, rng.randrange(q)])) % q
    return tuple(word if rng.randrange(9) else [q - 1] * len(word))


@pytest.mark.parametrize("seed", range(12))
def test_aimed_changes_to_sets_of_any_shape(seed):
    rng, built = random.Random(seed), 0
    while built < 6:
        try:
            code = SequenceCode(**random_sequence_arguments(rng), edition=2)
        except ParameterError:
            continue
        bits, built = message(code, rng.choice(KINDS), seed), built + 1
        rows = list(map(tuple, table_of(code, bits).tolist()))
        for distance in code.delta, code.delta, code.delta + 1, code.delta + 2:
            received, edge = set(rows), rng.choice([rows, rows[: distance + 1], rows[-distance:]])
            for _ in range(4 * distance):
                if len(received ^ set(rows)) < distance:
                    target = rng.choice(edge)
                    received ^= {rng.choice([target, impostor(rng, target, code.q)])}
                if distance > 50 and len(received ^ set(rows)) > 50:
                    received -= set(rows[: distance - len(received ^ set(rows))])
                    break
            shuffled = rng.sample([*received] * 2, 2 * len(received))
            if len(received ^ set(rows)) <= code.delta:
                assert np.array_equal(code.decode_bits(shuffled), bits), code
            elif (found := sent_if_any(code, shuffled)) is not None:
                assert len(received ^ set(map(tuple, np.asarray(found).tolist()))) <= code.delta


@pytest.mark.parametrize(
    "arguments", [(5, 14, 3, 1, 1, 1, 1), (5, 7, 7, 1, 2, 1, 0), (5, 5, 255, 1, 1, 2, 2)]
)
def test_every_move_in_a_tiny_set(arguments):
    M, L, q, t, eps, k_plus, k_minus = arguments
    while not best_plan(M, L, q, Channel(0, t, eps, "LM", k_plus, k_minus)):
        L += 1
    code = magnitude_code(M, L, *arguments[2:])
    assert isinstance(code._form, SketchedForm)
    for kind in "zeros", "ones":
        bits = message(code, kind)
        sent, steps = table_of(code, bits), [*range(-k_minus, 0), *range(1, k_plus + 1)]
        places = [where for count in range(eps) for where in combinations(range(L), count + 1)]
        for row, where in product(range(M), places):
            for moves in product(steps, repeat=len(where)):
                received = sent.copy()
                received[row, list(where)] += np.array(moves, np.int16)
                assert np.array_equal(code.decode_bits(received), bits)


def moved(rng, sent, channel, prefix, q):
    """Moves in the prefix, the body or both, by the most, and out of range where they can go."""
    received, L = sent.copy(), sent.shape[1]
    for row in rng.sample(range(len(sent)), channel.t):
        edges = np.flatnonzero((sent[row] == 0) | (sent[row] == q - 1)).tolist()
        region = rng.choice([range(prefix), range(prefix, L), range(L), edges, [0, L - 1]])
        for place in rng.sample(region, min(channel.eps, len(region))):
            ends = [step for step in (channel.k_plus, -channel.k_minus) if step]
            received[row, place] += rng.choice(
                [*ends, rng.randint(-channel.k_minus, channel.k_plus)]
            )
    return received


def explains(found, received, channel):
    words = np.unique(received, axis=0)
    damaged = set(map(tuple, words.tolist())) - set(map(tuple, found.tolist()))
    lost = np.array([*set(map(tuple, found.tolist())) - set(map(tuple, words.tolist()))])
    for word in damaged:
        moves = word - lost
        allowed = ((moves <= channel.k_plus) & (moves >= -channel.k_minus)).all(1)
        if not (allowed & ((moves != 0).sum(1) <= channel.eps)).any():
            return False
    return len(words) == len(found) and len(damaged) <= channel.t


@pytest.mark.parametrize("seed", range(12))
def test_aimed_moves_in_sets_of_any_shape(seed):
    rng, built = random.Random(seed), 0
    while built < 6:
        M, L, q, t, eps, k_plus, k_minus = arguments = random_magnitude_arguments(rng)
        if eps > L or not (plan := best_plan(M, L, q, Channel(0, t, eps, "LM", k_plus, k_minus))):
            continue
        code, built = magnitude_code(*arguments), built + 1
        bits = message(code, rng.choice(KINDS), seed)
        sent = table_of(code, bits)
        for _ in range(3):
            received = np.tile(moved(rng, sent, code.channel, plan.prefix_length, q), (2, 1))[::-1]
            assert np.array_equal(code.decode_bits(received), bits), code
        for harsher in (t + 1, eps, "LM", k_plus, k_minus), (t, eps + 1, "LM", 255, 3):
            received = moved(rng, sent, Channel(0, *harsher), plan.prefix_length, q)
            if (found := sent_if_any(code, received)) is not None:
                assert explains(np.asarray(found), received, code.channel), code


def test_what_no_moves_explain_is_refused():
    code = magnitude_code(50, 60, 6, 2, 2, 1, 1)
    sent = table_of(code, message(code, "random"))
    row, place = np.argwhere(sent[:, 40:] == 5)[0] + (0, 40)
    one, further, wrapped = sent.copy(), sent.copy(), sent.copy()
    one[row, place], further[row, place], wrapped[row, place] = 6, 10, 5 + 256
    twice = np.vstack([one, further])  # alike once clamped, and modulo 4
    for received in sent[1:], sent[:, 1:], sent[:0], sent + 6, sent * 0, further, wrapped, twice:
        assert sent_if_any(code, received) is None


@pytest.mark.parametrize(
    "code",
    [
        sequence_code(30_000, 90, 3, 6),
        sequence_code(30_000, 50, 7, 3000),
        sequence_code(9, 10**5, 255, 2),
        magnitude_code(30_000, 91, 7, 3, 2, 1, 1),
        magnitude_code(70, 10**5, 7, 2, 2, 1, 1),
        EnzymaticCode(magnitude_code(300, 60, 3, 2, 1, 1, 1)),
    ],
    ids=repr,
)
def test_large_sets_on_two_workers(code):
    data = np.random.default_rng(0).bytes(code.message_bytes)
    strands = code.encode(data, workers=2)
    assert strands == code.encode(data)
    assert code.decode(code.channel.transmit(strands, seed=1), workers=2) == data


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ({"L": 12}, "L"),
        ({"eps": 30}, "eps"),
        ({"t": 400}, "t"),
        ({"t": 10**30}, "t"),
        ({"M": 4, "t": 1}, "M"),
        ({"M": 10**8, "eps": 4}, "eps"),
    ],
)
def test_a_refusal_names_what_works(arguments, name):
    arguments = {"M": 1000, "L": 100, "q": 7, "t": 2, "eps": 2, "k_plus": 1, **arguments}
    with pytest.raises(ParameterError) as error:
        LimitedMagnitudeCode(**arguments, edition=2)
    assert isinstance(error.value, TooSlowError) == (arguments["M"] == 10**8)
    arguments[name] = int(re.search(rf"needs {name} [<>]= (\d+)", str(error.value))[1])
    assert LimitedMagnitudeCode(**arguments, edition=2).message_bits


@pytest.mark.parametrize("edition", [0, 3, "2", 2.0, True, None])
def test_there_are_two_editions(edition):
    for build in (
        SequenceCode,
        BCH,
        lambda *shape, edition: magnitude_code(*shape, 6, 1, 1, 1, 0, edition),
    ):
        with pytest.raises(ParameterError, match="edition"):
            build(100, 9, edition=edition)
