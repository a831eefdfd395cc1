"""The connection to a Dask scheduler, and the check that it has this release of planner."""

from __future__ import annotations

import asyncio
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

from planner.errors import PlannerError, QueryError
from planner.text import printable, quoted

try:
    from distributed import Client, Security
    from distributed.comm import connect
except ImportError:
    raise PlannerError(
        "Running on a cluster needs Dask. Install planner's extra [cluster], or dask[distributed]."
    ) from None

CONNECT_SECONDS = 10
# A call from the standard library, so that a machine without planner can answer it too.
ASK_RELEASE = resolve_name, "planner:__version__"
RELEASE: str = resolve_name(ASK_RELEASE[1])
INSTALL = f"Install planner {RELEASE} with its extra [cluster] there, and start it again."


def check_scheduler(given: Any) -> None:
    if isinstance(given, Client):
        if given.asynchronous or given.status != "running":
            state = "asynchronous" if given.asynchronous else given.status
            raise QueryError(f"This Dask client is {state}. Give an open, synchronous one.")
    elif not (given.strip() if isinstance(given, str) else hasattr(given, "scheduler_address")):
        raise QueryError(
            "`scheduler` must be an address such as tcp://HOST:8786, or a Dask client, "
            f"not {quoted(given)}."
        )


@contextmanager
def connected(scheduler: Any) -> Iterator[Client]:
    """A client for `scheduler`. The caller's own client is left open."""
    client = scheduler if isinstance(scheduler, Client) else _connect(scheduler)
    address = client.scheduler.address
    try:
        _check_release(client)
        yield client
    except Exception as error:
        is_lost = client.status != "running" or isinstance(error, OSError)
        if isinstance(error, PlannerError) or not is_lost:
            raise
        raise PlannerError(
            f"The scheduler at {address} no longer answers. Start it, and run this again."
        ) from None
    finally:
        if client is not scheduler:
            with suppress(OSError):
                client.close()


def _connect(scheduler: Any) -> Client:
    try:
        if isinstance(scheduler, str):
            with ThreadPoolExecutor(1) as pool:  # a notebook's thread already runs an event loop
                pool.submit(asyncio.run, _handshake(scheduler)).result()
        return Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False, name="planner")
    except Exception as error:  # A wrong port or scheme fails in many ways.
        cause = "" if isinstance(error, OSError) else f" ({printable(str(error))})"
        raise PlannerError(
            f"No Dask scheduler answers at {quoted(scheduler)}{cause}. Start one with "
            "`dask scheduler`, and give the address that it prints, such as tcp://HOST:8786."
        ) from None


async def _handshake(address: str) -> None:
    """A client waits for ever on a port that is open but not a scheduler's, like the dashboard."""
    comm = connect(address, CONNECT_SECONDS, **Security().get_connection_args("client"))
    (await asyncio.wait_for(comm, CONNECT_SECONDS)).abort()


def _check_release(client: Client) -> None:
    try:
        answer = client.run_on_scheduler(*ASK_RELEASE)
    except (ImportError, AttributeError) as error:
        answer = error
    if fault := release_fault(answer):
        raise PlannerError(f"The scheduler at {client.scheduler.address} {fault}. {INSTALL}")


def release_fault(answer: object) -> str | None:
    """What is wrong with a machine that gave this answer to `ASK_RELEASE`."""
    if isinstance(answer, Exception):
        return "does not have planner"
    return None if answer == RELEASE else f"has planner {answer}, not {RELEASE}"
