"""Tells a Dask cluster that cannot make progress from one that is only slow or busy."""

from typing import Any, NamedTuple

ANSWER_SECONDS = 5


class Health(NamedTuple):
    trouble: str = ""
    """Why no task can finish, if none can."""
    paused: frozenset[str] = frozenset()


async def examine(client: Any) -> Health:
    """On the client's event loop. It takes at most twice `ANSWER_SECONDS`."""
    import asyncio  # slow to load, and only a cluster needs it

    try:
        workers = (await asyncio.wait_for(client.scheduler.identity(), ANSWER_SECONDS))["workers"]
    except Exception:  # each transport has errors of its own
        return Health("its scheduler does not answer; it may be frozen")
    if not workers:
        return Health("it has no workers")
    paused = frozenset(name for name, facts in workers.items() if facts.get("status") == "paused")
    if len(paused) == len(workers):
        return Health("every worker is paused, for lack of memory; raise their --memory-limit")
    # Results travel from a worker to its scheduler on a connection that the scheduler opens.
    answers = await asyncio.gather(*(_answers(client, name) for name in workers))
    for name, answer in zip(workers, answers, strict=True):
        if not answer:
            return Health(
                f"its scheduler cannot reach the worker {name}; that worker may be frozen, behind "
                "a firewall, or giving the wrong --contact-address"
            )
    return Health("", paused)


async def _answers(client: Any, worker: str) -> bool:
    import asyncio

    ping = client.scheduler.broadcast(msg={"op": "ping"}, workers=[worker])
    try:
        await asyncio.wait_for(ping, ANSWER_SECONDS)
    except Exception:
        return False
    return True
