"""What a second worker gains."""

from benchmarks.yardstick import best_seconds


def report_two_workers(report, what, call, *, rounds, at_least=None):
    """The speed-up of `call(workers=2)`."""
    alone, paired = [], []
    for _ in range(rounds):  # in turn, so that a slow spell falls on both
        alone.append(best_seconds(call, 1))
        paired.append(best_seconds(lambda: call(workers=2), 1))
    report(f"{what} on two workers", min(alone) / min(paired), "×", at_least=at_least)
