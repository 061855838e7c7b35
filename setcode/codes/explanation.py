"""What `SetCode.explain` returns."""

from dataclasses import dataclass

from setcode.strands import Strands


@dataclass(frozen=True, repr=False)
class Explanation:
    """A decoded message, and what the channel did to its strands.

    A lost strand is missing, and a foreign one unexpected. A damaged strand is both.

    Parameters
    ----------
    data : bytes
        What `decode` returns.
    missing : Strands
        Sent and not received, in the order that `encode` gives them.
    unexpected : Strands
        Received and not sent, each once, in the order that they came.

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> code = SequenceCode(100, 60, s=2, q=4)
    >>> code.explain([*code.encode(b"hi", pad=True)[1:], "GATTACA"], pad=True)
    <Explanation: 2 bytes, 1 missing, 1 unexpected>
    """

    data: bytes
    missing: Strands
    unexpected: Strands

    def __repr__(self) -> str:
        counts = f"{len(self.missing):,} missing, {len(self.unexpected):,} unexpected"
        return f"<Explanation: {len(self.data):,} bytes, {counts}>"
