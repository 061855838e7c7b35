"""Why no `SubstitutionCode` has these parameters, and what would work."""

from bisect import bisect_left
from collections.abc import Callable

from setcode._checks import shown
from setcode.block.cyclic import MAX_LENGTH
from setcode.codes.substitution.layout import best_plan

# With this many symbols a strand, any scheme that can serve the rest has room to.
_AMPLE = 256


def refusal(M: int, L: int, symbol_bits: int, s: int, t: int, eps: int, addresses: str) -> str:
    def works(s: int, t: int, eps: int, L: int = _AMPLE, M: int = M) -> bool:
        plan = best_plan(M, L, symbol_bits, t, eps, addresses, s=s)
        return plan is not None and plan.practical

    setting = f'M={M} with addresses="{addresses}"'
    if works(s, t, eps) and L > _AMPLE:
        return f"L={L} is too long; it needs L <= {MAX_LENGTH}"
    if works(s, t, eps):
        least = bisect_left(range(_AMPLE), True, L, key=lambda length: works(s, t, eps, length))
        budget = f"s={s}, " * (s > 0) + f"t={t}, eps={eps}"
        return f"L={L} is too short for {budget} and {setting}; it needs L >= {least}"
    if works(s, t, 1):
        most = _most(lambda fewer: works(s, t, fewer), min(eps, 64))
        return f"eps={eps} is too large for {setting}; it needs eps <= {most}, or a SequenceCode"
    if works(s, 1, 1):
        most = _most(lambda fewer: works(s, fewer, 1), min(t, M))
        return f"t={shown(t)} is too large for {setting}; it needs t <= {most}"
    if works(0, 1, 1):
        damaged = t if works(0, t, 1) else 1
        most = _most(lambda fewer: works(fewer, damaged, 1), min(s, M))
        remedy = f"s <= {most}" + " and t <= 1" * (damaged < t)
        return f"s={shown(s)} is too large for {setting}; it needs {remedy}, or a SequenceCode"
    if M > _AMPLE:
        return f'M={M} is too large for addresses="header"; use "tags"'
    least = next(size for size in range(M, _AMPLE + 1) if works(0, 1, 1, M=size))
    return f"{setting} is too small; it needs M >= {least}, with t=1" + " and s=0" * (s > 0)


def _most(works: Callable[[int], bool], limit: int) -> int:
    """The last value from 1 to limit − 1 that works, or 0."""
    return bisect_left(range(1, limit), True, key=lambda value: not works(value))
