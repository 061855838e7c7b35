"""`InnerCode`: all that `ConcatenatedCode` asks of the code inside each strand."""

from typing import Any, Protocol, runtime_checkable

from numpy.typing import ArrayLike, NDArray

from setcode._types import U8


@runtime_checkable
class InnerCode(Protocol):
    """A code for one word, which corrects `eps` errors of the kind `errors`.

    Any object with these members will do; it need inherit nothing. With `errors="LM"` it also has
    `k_plus` and `k_minus`. With `workers` above 1, several threads call it at once.

    Its answers are checked, and a `ParameterError` names any way in which it breaks this protocol.

    Examples
    --------
    >>> import numpy as np
    >>> from setcode import ConcatenatedCode
    >>> class Triple:
    ...     n, q, eps, errors, message_bits = 90, 2, 1, "S", 30
    ...
    ...     def encode(self, bits):
    ...         return np.repeat(bits, 3, axis=1)
    ...
    ...     def decode(self, words):
    ...         return words.reshape(-1, 30, 3).sum(axis=2) > 1, np.ones(len(words), bool)
    >>> code = ConcatenatedCode(100, Triple(), s=2)
    >>> code.decode(code.channel.transmit(code.encode(b"hi", pad=True), seed=0), pad=True)
    b'hi'
    """

    @property
    def n(self) -> int:
        """Symbols in a word."""

    @property
    def q(self) -> int:
        """The size of the alphabet."""

    @property
    def eps(self) -> int:
        """Errors that it corrects in every word."""

    @property
    def errors(self) -> str:
        """Their kind, as in a `Channel`: "S", "D", "L" or "LM"."""

    @property
    def message_bits(self) -> int:
        """Bits that a word carries."""

    def encode(self, bits: U8, /) -> ArrayLike:
        """A word for each message.

        Parameters
        ----------
        bits : (rows, message_bits) array of uint8
            Zeros and ones.

        Returns
        -------
        (rows, n) array of int
            Symbols below q. The same message always gives the same word.

        Examples
        --------
        >>> from setcode.block import BCH
        >>> BCH(7, 1).encode([[1, 0, 0, 0]]).tolist()
        [[1, 0, 0, 0, 1, 0, 1]]
        """

    def decode(self, words: NDArray[Any], /) -> tuple[ArrayLike, ArrayLike]:
        """The message of each word.

        Parameters
        ----------
        words : 2-D array of uint8, or under "LM" of int16
            One word a row. Under "D" and "L" each length comes in a call of its own, and is within
            `eps` of n. Under "LM" entries may lie outside the alphabet.

        Returns
        -------
        bits : (rows, message_bits) array of int
            Zeros and ones. A row that is not ok may hold anything.
        ok : (rows,) array of bool
            Which words could be decoded.

        Examples
        --------
        >>> from setcode.block import BCH
        >>> bits, ok = BCH(7, 1).decode([[1, 1, 0, 0, 1, 0, 1]])
        >>> bits.tolist(), ok.tolist()
        ([[1, 0, 0, 0]], [True])
        """
