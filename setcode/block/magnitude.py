"""`MagnitudeCode`: words that survive errors of limited magnitude."""

from functools import cached_property, partial

from setcode._checks import MAX_ALPHABET, integer
from setcode._native import block as native
from setcode._types import U8, U64, Flags
from setcode.block import cyclic
from setcode.block.base import BlockCode
from setcode.errors import ParameterError
from setcode.kernels.radix import Radix
from setcode.strands import WordSource

MAX_ERRORS = 128
PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31)


class MagnitudeCode(BlockCode):
    """Words of `n` symbols below `q` that survive `eps` moves by −`k_minus` … +`k_plus`.

    With p the least prime above k_plus + k_minus, the residues of a word modulo p lie in a p-ary
    BCH code: the inner code of Lemma 24. It needs q >= p, and wastes least where p divides q.
    Received entries may lie outside 0 … q − 1.

    Parameters
    ----------
    n : int
        Symbols in a word, up to 65,535.
    eps : int
        Entries that may move, up to 128.
    q : int
        The size of the alphabet, from p to 256.
    k_plus, k_minus : int
        How far an entry may rise, and fall (default 0). Their sum is from 1 to 30.

    Examples
    --------
    >>> code = MagnitudeCode(8, 1, q=6, k_plus=1, k_minus=1)
    >>> words = code.encode([[0] * code.message_bits]).astype(int)
    >>> words[0, 3] -= 1
    >>> bits, ok = code.decode(words)
    >>> code.message_bits, int(bits.sum()), ok.tolist()
    (15, 0, [True])
    """

    errors = "LM"

    def __init__(self, n: int, eps: int, *, q: int, k_plus: int, k_minus: int = 0) -> None:
        self.n = n = integer("n", n, 1, cyclic.MAX_LENGTH)
        self.eps = eps = integer("eps", eps, 0, MAX_ERRORS)
        self.q = q = integer("q", q, 2, MAX_ALPHABET)
        self.k_plus, self.k_minus = integer("k_plus", k_plus), integer("k_minus", k_minus)
        self._p = p = prime_above(self.k_plus, self.k_minus)
        if q < p:
            raise ParameterError(
                f"q={q} is too small for k_plus={k_plus} and k_minus={k_minus}; it needs q >= {p}"
            )
        self._checks = cyclic.check_count(p, n, eps)
        self._radix = Radix(n, q, tail=self._checks, tail_q=q // p)
        self.message_bits = self._radix.bits
        if not self.message_bits:
            raise cyclic.no_room(p, n, eps, partial(cyclic.check_count, p))
        self._freeze(n=n, eps=eps, q=q, k_plus=self.k_plus, k_minus=self.k_minus)

    @cached_property
    def _kernel(self) -> native.Magnitude:
        p, m = self._p, cyclic.field_degree(self._p, self.n + 1)
        shape = {**self._arguments, "first_zero": cyclic.first_zero(p, self.n, self.eps)}
        return native.Magnitude(shape, p, m, cyclic.primitive_polynomial(p, m))

    def seconds_per_word(self) -> float:
        return self.n * (4 + self._checks / 8) * 1e-9 + (self.message_bits / 64) ** 2 * 2e-9

    def _encode(self, messages: U64) -> U8:
        return self._kernel.encode(self._radix.to_digits(messages))

    def _decode(self, words: WordSource, batch: slice) -> tuple[U64, Flags]:
        received = words[batch]
        digits, corrected = self._kernel.decode(received.symbols, received.offsets)
        messages, fits = self._radix.from_digits(digits)
        return messages, corrected & fits


def prime_above(k_plus: int, k_minus: int) -> int:
    if not k_plus + k_minus:
        raise ParameterError("k_plus=0 and k_minus=0 allow no error; it needs k_plus >= 1")
    span = integer("k_plus + k_minus", k_plus + k_minus, 1, PRIMES[-1] - 1)
    return next(prime for prime in PRIMES if prime > span)
