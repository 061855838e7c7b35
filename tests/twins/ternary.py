"""The erasure code of enzymatic letters, from its definition."""

from tests.twins.bch import field, multiply, remainder


def column_widths(M, L):
    least = next(m for m in range(1, 20) if 3**m >= M)
    columns = L // least
    return [(L + columns - 1 - column) // columns for column in range(columns)]


def is_codeword(rows, s):
    """Whether Σ d_i · a_i^j = 0 for j < s, in each column d of these rows of trits."""
    start = 0
    for m in column_widths(len(rows), len(rows[0])):
        modulus, _ = field(3, m)
        points = [[i // 3**k % 3 for k in reversed(range(m))] for i in range(len(rows))]
        terms = [row[start : start + m][::-1] for row in rows]
        for _ in range(s):
            if any(sum(coefficients) % 3 for coefficients in zip(*terms, strict=True)):
                return False
            terms = [
                remainder(multiply(term, point, 3), modulus, 3)
                for term, point in zip(terms, points, strict=True)
            ]
        start += m
    return True
