"""What `SetCode.explain` returns."""

from dataclasses import dataclass

import numpy as np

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


def compare(data: bytes, sent: Strands, received: Strands) -> Explanation:
    places = sent.find(received)
    arrived = np.zeros(len(sent) + 1, np.bool_)  # the last takes those that were not sent
    arrived[places] = True
    unexpected = received[np.flatnonzero(places < 0)]
    firsts = np.flatnonzero(unexpected.find(unexpected) == np.arange(len(unexpected)))
    return Explanation(data, sent[np.flatnonzero(~arrived[:-1])], unexpected[firsts])
