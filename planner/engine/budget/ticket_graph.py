"""A graph whose shortest paths are lower bounds on what is left to pay.

Each place has a node for boarding there and one for alighting. A ticket leads from the first kind
to the second, and a change leads back for nothing. Times, routes and vehicles are ignored.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.engine.arrays import IntArray, first_of, ints, owners_of, run_starts

if TYPE_CHECKING:
    from planner.engine.budget.automaton import FareAutomaton
    from planner.engine.transit.network import TransitNetwork
    from planner.engine.transit.transfers import Transfers

MOST_PRICE = 1 << 28  # anything dearer counts as this, so that sums fit 32 bits


class TicketGraph(NamedTuple):
    """Arcs are grouped by their head, as the search runs back from the destination."""

    boarding_node: IntArray  # by stop
    alighting_node: IntArray
    first: IntArray  # by node, and one more
    tail: IntArray  # by arc
    price: IntArray


def ticket_graph(
    automaton: FareAutomaton, network: TransitNetwork, transfers: Transfers
) -> TicketGraph | None:
    tickets = automaton.least_tickets()
    if tickets is None:
        return None
    # Node 0 is for boarding anywhere, and node 1 for alighting anywhere.
    boarding, alighting = 2 * automaton.stop_place + 4, 2 * automaton.alighting_place + 5
    start = np.where(tickets.origin < 0, 0, 2 * tickets.origin + 4)
    end = np.where(tickets.destination < 0, 1, 2 * tickets.destination + 5)
    arcs, seats = transfers.outgoing, network.in_seat
    free = [
        (alighting[owners_of(arcs.first)], boarding[arcs.other]),
        (alighting[network.call_stop[seats.from_call]], boarding[network.call_stop[seats.to_call]]),
        (boarding, np.zeros_like(boarding)),
        (np.ones_like(alighting), alighting),
    ]
    tail, head = (np.concatenate(ends) for ends in zip((start, end), *free, strict=True))
    price = np.pad(np.minimum(tickets.price, MOST_PRICE), (0, len(tail) - len(start)))
    order = np.lexsort((price, head.astype(np.int64) << 32 | tail))
    kept = order[run_starts(head[order], tail[order])]
    first = first_of(head[kept], int(max(head.max(), tail.max())) + 1)
    return TicketGraph(ints(boarding), ints(alighting), first, ints(tail[kept]), ints(price[kept]))
