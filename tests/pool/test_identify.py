"""The descriptor is untrusted, and so is the claim that the reads are of one pool."""

import random
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from setcode import DecodeError, pool
from setcode.pool.decoder import sample
from setcode.pool.format import descriptor
from tests.pool.reads import damaged, junk, noisy_reads, some_bytes
from tests.twins.pool import MARKER, descriptor_strands

DATA = some_bytes(3000)


@pytest.mark.parametrize("count", [0, 1, 2000])
def test_reads_of_no_pool(count):
    rng = random.Random(0)
    reads = [rng.choice(("", MARKER)) + junk(rng, 150) for _ in range(count)]
    with pytest.raises(DecodeError, match=f"no pool was found in {count:,} reads"):
        pool.decode(reads)


@pytest.mark.parametrize("edits", [0, 5])
@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize(
    "other",
    [{"data": DATA[::-1]}, {"data": b"", "length": 60}, {"data": DATA, "loss": 0.3}],
    ids=["same shape", "tiny", "same file"],
)
def test_two_pools_mixed(other, shuffled, edits):
    reads = noisy_reads(pool.encode(DATA), depth=10, edits=edits)
    reads += noisy_reads(
        pool.encode(**other), depth=10, edits=edits * other.get("length", 150) // 150
    )
    if shuffled:
        random.Random(0).shuffle(reads)
    with pytest.raises(DecodeError, match="two pools, mixed.*3,000 bytes"):
        pool.decode(reads)


def test_a_second_pool_is_seen_after_the_sample_has_filled(monkeypatch):
    monkeypatch.setattr(sample, "MOST_EXCERPTS", 128)
    with pytest.raises(DecodeError, match="two pools"):
        pool.decode([*pool.encode(DATA)] * 100 + [*pool.encode(b"other")] * 100)


def test_a_trace_of_another_pool_is_only_a_warning():
    with pytest.warns(UserWarning, match="another pool"):
        assert pool.decode([*pool.encode(b"other")][:3] + [*pool.encode(DATA)] * 10) == DATA


@pytest.mark.parametrize("edits", [0, 4])
def test_a_newer_format(edits):
    with pytest.raises(DecodeError, match="newer format, version 3"):
        pool.decode(noisy_reads(descriptor_strands(version=3), depth=8, edits=edits))


def test_half_a_descriptor():
    with pytest.raises(DecodeError, match="half of the pool's descriptor"):
        pool.decode(strand[:60] for strand in descriptor_strands())


@pytest.mark.parametrize(
    "claim",
    [{"L": 59}, {"L": 1001}, {"M": 1, "K": 1}, {"K": 17}, {"L": 60, "K": 1}, {"version": 0}],
    ids=str,
)
def test_impossible_descriptors(claim):
    with pytest.raises(DecodeError, match="descriptor is invalid"):
        pool.decode(descriptor_strands(**claim))


def test_a_huge_claim_allocates_nothing_for_it():
    tracemalloc.start()
    try:
        with pytest.raises(DecodeError, match=f"Missing bytes: 0-{2**48 - 2}"):
            pool.decode(descriptor_strands(size=2**48 - 1, M=2, K=1))
        assert tracemalloc.get_traced_memory()[1] < 20 << 20
    finally:
        tracemalloc.stop()


def field(bits, least=0):
    return st.integers(0, bits).flatmap(lambda width: st.integers(least, (1 << width) - 1 + least))


@given(
    version=st.sampled_from([1, 1, 1, 0, 63]),
    L=st.integers(0, 1023),
    M=field(14, 1),
    K=field(14, 1),
    size=field(48),
)
def test_any_descriptor_gives_a_decode_error(**claim):
    rng = random.Random(0)
    reads = descriptor_strands(**claim, copies=1) + [junk(rng, claim["L"]) for _ in range(20)]
    with pytest.raises(DecodeError):
        pool.decode(reads)


@given(field(56), field(62))
@settings(max_examples=500)
def test_any_halves_are_refused_or_written_back(first, second):
    first |= 1 << 56
    try:
        layout = descriptor.from_parts((first, second))
    except ValueError:
        return
    assert descriptor.to_parts(layout) == (first, second)
    assert layout.row_bits > 2 * layout.address_bits
    assert layout.block_bytes << layout.block_bits >= layout.size


@given(st.integers(0, 2**32), st.floats(0, 1), st.integers(0, 20), st.lists(st.text(), max_size=3))
def test_any_damage_gives_the_file_or_a_decode_error(seed, kept, most_edits, extra):
    rng = random.Random(seed)
    reads = [
        damaged(rng, strand, rng.randint(0, most_edits))[: rng.choice((200, rng.randrange(80)))]
        for strand in list(pool.encode(DATA[:200], length=80)) * 4
        if rng.random() < kept
    ]
    try:
        data = pool.decode(reads + extra)
    except DecodeError:
        return
    assert data == DATA[:200]
