"""What a second worker gains."""

from time import process_time, thread_time

from benchmarks.yardstick import best_seconds


def report_two_workers(report, what, call, *, rounds, at_least=None):
    """The speed-up of `call(workers=2)`, and the share of its work that one thread does alone.

    The share comes from CPU time, so it holds on a busy machine, where the speed-up does not. A
    serial share f allows at most 2 / (1 + f).
    """
    alone, paired, shares = [], [], []
    for _ in range(rounds):  # in turn, so that a slow spell falls on both
        alone.append(best_seconds(call, 1))
        process, thread = process_time(), thread_time()
        paired.append(best_seconds(lambda: call(workers=2), 1))
        shares.append((thread_time() - thread) / (process_time() - process))
    report(f"{what} on two workers", min(alone) / min(paired), "×", at_least=at_least)
    report(f"{what} on two workers, serial share", 100 * min(shares), "%")
