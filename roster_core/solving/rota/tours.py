"""From a flow to the walk that takes each arc so many times."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from roster_core.solving.rota.network import Arc


def parts_of(steps: Iterable[tuple[int, int]]) -> list[set[int]]:
    """The nodes of each connected part of some closed walks."""
    heads, parts = defaultdict(set), []
    for tail, head in steps:
        heads[tail].add(head)
    while heads:
        part, reached = set[int](), {next(iter(heads))}
        while reached:
            part |= reached
            reached = {head for node in reached for head in heads.pop(node)} - part
        parts.append(part)
    return parts


def euler_tour(flow: Mapping[Arc, int]) -> list[Arc]:
    """By Hierholzer's method, from the first day of a week.

    A node's arcs take turns in proportion, which spreads the free weekends round the ring.
    """
    turns = sorted(((n + 0.5) / lines, arc) for arc, lines in flow.items() for n in range(lines))
    leaving = defaultdict(list)
    for _, arc in turns:
        leaving[arc.tail].append(arc)
    first = next(arc.tail for arc in flow if arc.day == 0)
    path, tour = [leaving[first].pop()], []
    while path:
        if onward := leaving[path[-1].head]:
            path.append(onward.pop())
        else:
            tour.append(path.pop())
    return tour[::-1]
