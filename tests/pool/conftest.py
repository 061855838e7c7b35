import pytest

from setcode.pool.encoder import planning


@pytest.fixture
def small_blocks(monkeypatch):
    """Blocks of 128 strands, so that a few kilobytes make a pool of many blocks."""
    monkeypatch.setattr(planning, "MAX_BLOCK_STRANDS", 128)
