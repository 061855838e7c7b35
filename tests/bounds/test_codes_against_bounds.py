"""No code of ours may beat an exact lower bound: if one did, it or the bound would be wrong."""

import random
from collections import Counter
from contextlib import suppress

import setcode as sc
from setcode import Channel, ParameterError, bounds
from setcode.choice.design import candidates


def random_setting(rng):
    M = max(2, round(10 ** rng.uniform(0, rng.choice([2, 8]))))
    q, errors = rng.choice([2, 2, 2, 3, 4, 4, 16, 255]), rng.choice(["S", "D", "D", "L", "LM"])
    L = M.bit_length() + round(10 ** rng.uniform(0, 2.5))
    s = rng.choice([0, 0, 1, rng.randrange(min(M, 9)), rng.randrange(M)])
    t = min(M - s, rng.choice([0, 1, 1, 2, 5, rng.randrange(M), M]))
    k_plus = rng.randint(1, 3) if errors == "LM" else 0
    return M, L, Channel(s, t, rng.choice([None, 1, 1, 2, 3]), errors, k_plus), q


def test_every_code_lies_above_each_exact_lower_bound():
    rng, built, compared = random.Random(5), Counter(), Counter()
    for _ in range(600):
        M, L, asked, q = random_setting(rng)
        codes = [one.code for one in candidates(M, L, asked, q=q) if one.code]
        for code in codes[:] if asked.errors == "LM" else []:
            with suppress(ParameterError):
                codes += [sc.EnzymaticCode(code, alphabet=2), sc.EnzymaticCode(code, alphabet=4)]
        for code in codes:
            built[type(code).__name__] += 1
            is_enzymatic = isinstance(code, sc.EnzymaticCode)
            symbols = 3 * q if is_enzymatic and code.alphabet == 4 else q
            for channel in (asked, Channel(asked.s) if is_enzymatic else code.channel):
                for bound in bounds.table(M, L, channel, q=symbols):
                    if bound.kind == "lower" and bound.exact:
                        assert code.redundancy >= bound.bits - 1e-3, (code, bound)
                        compared[bound.source] += 1
    assert len(built) == 6
    assert set(compared) == {"Corollary 5", "Corollary 7", "Theorem 15"}
    assert min(compared.values()) >= 20
