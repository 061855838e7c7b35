import pickle
from collections import defaultdict
from functools import partial
from itertools import product
from math import log2

import numpy as np
import pytest

from setcode import DecodeError, DeletionCode, EncodeError, ParameterError, TooSlowError
from setcode._native import indel as native
from setcode.block import DeletionHash, IndelCode
from setcode.block._batch_hash import BatchHash
from setcode.block._indel_shapes import Shape, hash_shape
from setcode.block._pieces import Pieces
from setcode.words import Words
from tests.block.edits import awkward_edits, awkward_words, random_edits
from tests.twins import indel as twin


def all_words(n, q):
    return np.array(list(product(range(q), repeat=n)), np.uint8)


def pieces_of(words):
    symbols = np.array([symbol for word in words for symbol in word], np.int16)
    return Pieces.of(Words.from_lengths(symbols, [len(word) for word in words]))


def narrow(n, eps, q, width):
    """A word this short is its own public hash. Narrower residues make the search work."""
    return Shape(native.RESIDUE, n, eps, q, width, 12)


SMALL = [
    *(hash_shape(n, 1, q) for n, q in [(1, 2), (2, 2), (7, 2), (12, 2), (1, 4), (2, 4), (6, 4)]),
    hash_shape(8, 2, 2),
    narrow(5, 2, 2, 4),
    narrow(12, 2, 2, 9),
    narrow(9, 3, 2, 8),
    narrow(12, 3, 2, 11),
    narrow(6, 2, 4, 10),
]


@pytest.mark.parametrize("shape", SMALL, ids=str)
def test_no_two_confusable_words_share_a_hash(shape):
    words = all_words(shape.n, shape.q)
    hashes = native.hash_words(shape, words).tolist()
    seen = defaultdict(list)
    for word, value in zip(map(tuple, words.tolist()), hashes, strict=True):
        for subsequence in twin.subsequences(word, shape.eps):
            seen[subsequence].append(tuple(value))
    assert all(len(set(values)) == len(values) for values in seen.values())


@pytest.mark.parametrize("shape", SMALL, ids=str)
def test_every_error_pattern_is_corrected(shape):
    words = all_words(shape.n, shape.q)
    if shape.eps > 1:  # tests/c/indel.c tries every word of 12 bits at eps = 2
        words = words[:: len(words) // 12 | 1].copy()
    balls = [twin.ball(tuple(word), shape.eps, shape.q) for word in words.tolist()]
    sizes = list(map(len, balls))
    hashes = native.hash_words(shape, words).repeat(sizes, 0)
    found, ok = native.recover_words(shape, pieces_of([w for b in balls for w in b]), hashes)
    assert ok.all()
    assert np.array_equal(found, words.repeat(sizes, 0))


@pytest.mark.parametrize(
    "shape",
    [
        narrow(12, 2, 2, 8),
        narrow(22, 2, 2, 14),
        narrow(11, 3, 2, 10),
        narrow(9, 4, 2, 8),
        narrow(10, 2, 4, 14),
        narrow(7, 3, 4, 13),
    ],
    ids=str,
)
def test_the_search_agrees_with_the_literal_enumeration(shape):
    rng = np.random.default_rng(1)
    words = rng.integers(0, shape.q, (40, shape.n), np.uint8)
    words = np.vstack([words, awkward_words(shape.n, shape.q)])
    hashes = native.hash_words(shape, words)
    assert len(set(hashes[:, 0].tolist())) > 1
    assert np.array_equal(hashes, native.hash_words(shape, words, literal=True))


@pytest.mark.parametrize(
    ("n", "eps", "q"), [(50, 1, 2), (53, 1, 4), (9, 2, 2), (30, 2, 2), (16, 2, 4)]
)
def test_the_hash_is_as_documented(n, eps, q):
    h = DeletionHash(n, eps, q)
    assert h.bits == sum(twin.hash_widths(n, eps, q))
    for word in awkward_words(n, q)[[0, 2, -1]].tolist():
        assert h(word) == twin.deletion_hash(tuple(word), eps, q)


@pytest.mark.parametrize(("n", "eps", "q"), [(200, 1, 2), (200, 1, 4), (200, 2, 2), (70, 2, 4)])
def test_awkward_words_survive_awkward_edits(n, eps, q):
    h = DeletionHash(n, eps, q)
    for word in awkward_words(n, q):
        value = h(word)
        assert 0 <= value < 2**h.bits
        for received in [word, *awkward_edits(word, eps, q)]:
            assert np.array_equal(h.recover(received, value), word)


@pytest.mark.parametrize(("n", "eps", "q"), [(1500, 2, 2), (120, 3, 2), (50, 3, 4), (64, 8, 2)])
def test_long_words_and_many_edits(n, eps, q):
    h, rng = DeletionHash(n, eps, q), np.random.default_rng(2)
    for word in awkward_words(n, q)[[0, 2, -1]]:
        value = h(word)
        for _ in range(2):
            assert np.array_equal(h.recover(random_edits(word, eps, q, rng), value), word)


@pytest.mark.parametrize(
    "shape", [hash_shape(7, 1, 2), hash_shape(4, 1, 4), narrow(7, 2, 2, 6)], ids=str
)
def test_recovery_finds_exactly_the_words_in_reach(shape):
    words = all_words(shape.n, shape.q)
    expected = {}
    for word, value in zip(words.tolist(), native.hash_words(shape, words).tolist(), strict=True):
        for near in twin.ball(tuple(word), shape.eps, shape.q):
            expected[near, tuple(value)] = word
    lengths = range(shape.n - shape.eps - 1, shape.n + shape.eps + 2)
    received = [word for n in lengths for word in product(range(shape.q), repeat=n)]
    for value in product(range(1 + shape.searches), range(min(2**shape.width, 16))):
        hashes = np.tile(np.array(value, np.uint64), (len(received), 1))
        found, ok = native.recover_words(shape, pieces_of(received), hashes)
        results = [word if good else None for word, good in zip(found.tolist(), ok, strict=True)]
        assert results == [expected.get((word, value)) for word in received]


@pytest.mark.parametrize(("eps", "q"), list(product((2, 3), (2, 4))))
def test_the_hash_is_narrower_than_the_lemma(eps, q):
    assert all(DeletionHash(n, eps, q).bits <= 4 * eps * log2(n) for n in range(100, 501))


def test_a_hash_wider_than_64_bits_keeps_them_all():
    h = BatchHash(hash_shape(500, 3, 4))
    hashes = np.array([[2**h.shape.choice_bits - 2, 2**h.shape.width - 3]], np.uint64)
    bits, value = h.as_bits(hashes), h.as_int(hashes[0])
    assert h.shape.check_bits > 64
    assert bits[0].tolist() == twin.bits_of(value, h.shape.check_bits)
    assert h.from_bits(bits).tolist() == h.from_int(value).tolist() == hashes.tolist()


@pytest.mark.parametrize(("eps", "q"), list(product((1, 2), (2, 4))))
def test_a_batch_is_its_words_one_by_one(eps, q):
    h, words = DeletionHash(50, eps, q), awkward_words(50, q)
    hashes = h.hash_batch(words, workers=2)
    assert hashes.tolist() == [twin.bits_of(h(word), h.bits) for word in words]
    received = [*words[:-1, eps:], words[-1, eps + 1 :]]
    restored, ok = h.recover_batch(received, hashes, workers=2)
    assert ok.tolist() == [True] * (len(words) - 1) + [False]
    assert np.array_equal(restored[:-1], words[:-1])
    assert h.hash_batch([]).shape == (0, h.bits)
    for call in lambda: h.hash_batch(received), lambda: h.recover_batch(received, hashes[1:]):
        with pytest.raises(ParameterError):
            call()


@pytest.mark.parametrize("kind", [DeletionHash, IndelCode, partial(DeletionCode, 10)])
@pytest.mark.parametrize("eps", [5, 9])
def test_a_search_that_would_not_finish_is_too_slow(kind, eps):
    with pytest.raises(TooSlowError):
        kind(200, eps=eps)


def test_text_and_foreign_letters():
    h, word = DeletionHash(40, 2, q=4), "ACGTTGCAAC" * 4
    symbols = ["ACGT".index(letter) for letter in word]
    assert h(word) == h(word.lower().encode()) == h(symbols)
    assert h.recover("N" + word[1:], h(word)).tolist() == symbols
    with pytest.raises(DecodeError, match="39 symbols received"):
        h.recover("N" + word[2:], h(word))


@pytest.mark.parametrize("received", ["", "0" * 47, "1" * 50, "0" * 10**6, [7] * 50], ids=len)
def test_a_word_too_far_away_is_refused(received):
    h = DeletionHash(50, 2)
    with pytest.raises(DecodeError):
        h.recover(received, h("0" * 50))


def test_running_out_of_indexes_is_an_error():
    h = DeletionHash(50, 2)
    vars(h)["_hash"] = BatchHash(narrow(50, 2, 2, 3)._replace(choice_bits=2))
    with pytest.raises(EncodeError):
        h("0110" * 12 + "01")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: DeletionHash(0, 1), "n >= 1"),
        (lambda: DeletionHash(10, 0), "eps >= 1"),
        (lambda: DeletionHash(10.0, 1), "must be an integer"),
        (lambda: DeletionHash(10, 1, 3), "q=3"),
        (lambda: DeletionHash(200, 10**30), 'eps <= 8.*addresses="tags"'),
        (lambda: DeletionHash(200, 5), r'about .* s and .* GB.*eps <= 4.*addresses="tags"'),
        (lambda: DeletionHash(70, 8), "n <= 64"),  # its residue would be as wide as the word
        (lambda: DeletionHash(10**5, 2), "n <= 16384 or eps <= 1"),
        (lambda: DeletionHash(10, 1)("0" * 9), "exactly 10"),
        (lambda: DeletionHash(2, 1)([0, 2]), "outside the alphabet"),
        (lambda: DeletionHash(2, 1)([0, 2**16]), "outside the alphabet"),
        (lambda: DeletionHash(2, 1)(None), "text or integers"),
        (lambda: DeletionHash(2, 1).recover([0.5], 0), "integers"),
        (lambda: DeletionHash(10, 1).recover("0" * 9, 16), "value <= 15"),
        (lambda: DeletionHash(10, 1).recover("0" * 9, -1), "value >= 0"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ParameterError, match=message):
        call()


def test_it_is_a_value():
    h = DeletionHash(100, 2, q=4)
    assert pickle.loads(pickle.dumps(h)) == h == eval(repr(h))
