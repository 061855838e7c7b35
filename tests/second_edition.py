"""The channels that edition 2 is for, and the most redundancy at M = 10^6 and L = 200."""

from setcode import Channel

M, L = 10**6, 200
TARGETS = [
    (Channel(0, 2, 1, "D"), 2, 152),
    (Channel(0, 8, 1, "D"), 4, 590),
    (Channel(1, 8, 1, "S"), 2, 1750),
    (Channel(1, 100, 1, "S"), 2, 17_800),
    (Channel(0, M, 1), 2, 9.5e6),
    (Channel(0, M, 1), 4, 19e6),
    (Channel(4, 2), 3, 2700),
    (Channel(0, 2, 2, "LM", 1, 1), 6, 560),
    (Channel(0, M, 1, "S"), 4, 10.5e6),
    (Channel(0, M, 2, "S"), 4, 25.5e6),
]
