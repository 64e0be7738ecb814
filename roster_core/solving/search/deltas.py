"""The exact cost of passing duties round a cycle, by the functions of `../model/costs.py`."""

import math

from roster_core.solving.model import costs
from roster_core.solving.model.arrays import OFF, Arrays
from roster_core.solving.search import terms
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.params import PENALTIES
from roster_core.solving.search.terms import CALLED_IN, OPEN_STANDBY, UNCOVERED, Cycle, State


@compiled
def _giver(cycle: Cycle, place: int) -> int:
    """The place in the chain whose duties the line at `place` takes."""
    return place + 1 if place + 1 < cycle.end else cycle.begin


@compiled
def gain_of(state: State, cycle: Cycle, place: int, layer: int) -> float:
    """The minutes that a line's total gains. `evenness_change` must have been called."""
    minutes = state.block_minutes
    return float(minutes[_giver(cycle, place), layer] - minutes[place, layer])


@compiled
def evenness_change(arrays: Arrays, state: State, cycle: Cycle) -> float:
    """Also leaves in `block_minutes` what the block adds to each line's total in each layer."""
    traits, block = state.traits, state.block
    for place in range(cycle.begin, cycle.end):
        line, carried = state.chain[place], 0.0
        for layer in range(arrays.layers):
            minutes = 0.0
            for index in range(cycle.days if cycle.low <= layer < cycle.high else 0):
                day = terms.MARGIN + block[index]
                minutes += (
                    traits[line, layer, terms.WORKED, day + 1]
                    - traits[line, layer, terms.WORKED, day]
                )
            state.block_minutes[place, layer] = arrays.cycles[layer] * minutes + carried
            carried = carried if layer else arrays.carry * minutes
    change = 0.0
    for place in range(cycle.begin, cycle.end):
        line = state.chain[place]
        for layer in range(arrays.layers):
            gain = gain_of(state, cycle, place, layer)
            weight = arrays.weight[layer] * state.urgency[line]
            change += weight * gain * (2 * state.distance[line, layer] + gain)
    return change


@compiled
def may_pass_round(arrays: Arrays, state: State, cycle: Cycle) -> bool:
    """Whether each may take what is offered. Leaves in `change` the duties opened and called in."""
    change, refused = state.change, False
    change[UNCOVERED] = change[OPEN_STANDBY] = change[CALLED_IN] = 0
    for place in range(cycle.begin, cycle.end):
        taker, giver = state.chain[place], state.chain[_giver(cycle, place)]
        is_driver = taker < arrays.drivers
        is_plain = is_driver and state.unrestricted[taker]
        for layer in range(cycle.low, cycle.low if is_plain else cycle.high):
            for index in range(cycle.days):
                cell = layer * arrays.days + state.block[index]
                taken, given = state.lines[giver, cell], state.lines[taker, cell]
                if is_driver:
                    refused |= (taken != given) & costs.refuses(arrays, taker, cell, taken)
                    added = int(taken != OFF) - int(given != OFF)
                    change[CALLED_IN] += added * arrays.last_resort[taker, cell]
                else:
                    change[_if_open(arrays, cell, taken)] += taken != OFF
                    change[_if_open(arrays, cell, given)] -= given != OFF
    return not refused


@compiled
def _if_open(arrays: Arrays, cell: int, slot: int) -> int:
    return OPEN_STANDBY if arrays.standby[arrays.base[cell] + slot] else UNCOVERED


@compiled
def find_touched(arrays: Arrays, state: State, cycle: Cycle) -> int:
    """Fill `touched` with the cycle's drivers, and a rota's lines that echo them. Count them."""
    touched, found = state.touched, 0
    for lag in range(min(arrays.ring + 1, arrays.drivers)):
        for place in range(cycle.begin, cycle.end):
            line = state.chain[place]
            touched[found] = (line + lag) % arrays.drivers if lag else line
            is_new = line < arrays.drivers
            for index in range(found if lag else 0):
                is_new &= touched[index] != touched[found]
            found += int(is_new)
    return found


@compiled
def expected_changeovers(arrays: Arrays, state: State, cycle: Cycle) -> float:
    """The expected changeovers in all the cells that the cycle can affect."""
    lines, total = state.lines, 0.0
    for layer in range(max(1, cycle.low), arrays.layers if cycle.low == 0 else cycle.high):
        for index in range(cycle.days):
            day = state.block[index]
            cell = layer * arrays.days + day
            # An excused driver's move changes which colleague is excused.
            everyone = False
            for place in range(cycle.begin, cycle.end if state.requested[cell] else 0):
                line = state.chain[place]
                everyone |= line >= arrays.drivers or arrays.excused[line, cell]
            for each in range(arrays.drivers if everyone else cycle.end - cycle.begin):
                line = each if everyone else state.chain[cycle.begin + each]
                if line < arrays.drivers and lines[line, day] != lines[line, cell]:
                    total += arrays.weight[layer] * _is_changeover(arrays, state, line, cell, day)
    return total


@compiled
def _is_changeover(arrays: Arrays, state: State, driver: int, cell: int, day: int) -> bool:
    counts = costs.is_unforced_change(arrays, driver, state.lines[driver], cell, day)
    excused = costs.is_excused_colleague(arrays, state.lines, state.holder, driver, cell, day)
    return bool(counts & ~(state.requested[cell] & excused))


@compiled
def is_ordinary(state: State, cycle: Cycle) -> bool:
    """Whether the cycle is of drivers who have a fair share and break no rule."""
    ordinary = True
    for place in range(cycle.begin, cycle.end):
        line = state.chain[place]
        ordinary &= (state.breach[line] == 0) & (state.urgency[line] > 0)
    return bool(ordinary)


@compiled
def find_edges(arrays: Arrays, state: State, cycle: Cycle) -> int:
    """Fill `edges` with the days that must be costed again, and count them.

    In an ordinary cycle those are the days beside a cut. Inside the block, discomfort only moves
    from one driver to another, and a check that held for the giver holds for the taker.
    """
    in_block, ordinary, first, last = state.in_block, is_ordinary(state, cycle), arrays.days, 0
    for index in range(cycle.days):
        day = state.block[index]
        in_block[1 + day], first, last = 1, min(first, day), max(last, day)
    edges = 0
    for day in range(max(0, first - 1), min(arrays.days, last + 2)):
        around = in_block[day] + in_block[day + 1] + in_block[day + 2]
        is_inside = (around == 3) & ordinary & ~state.always_checked[day]
        state.edges[edges] = day
        edges += int((around > 0) & ~is_inside)
    for index in range(cycle.days):
        in_block[1 + state.block[index]] = 0
    return edges


@compiled
def discomfort(arrays: Arrays, state: State, cycle: Cycle, edges: int, touched: int) -> float:
    """The discomfort of the cycle's drivers, in all the terms that it can affect."""
    total = 0.0
    for place in range(cycle.begin, cycle.end):
        driver = state.chain[place]
        for layer in range(cycle.low, cycle.high if driver < arrays.drivers else cycle.low):
            cost = _daily_discomfort(arrays, state, cycle, edges, driver, layer)
            total += arrays.weight[layer] * (cost + _total_discomfort(arrays, state, driver, layer))
    for index in range(touched if arrays.ring else 0):
        total += costs.ring_discomfort(arrays, state.lines[state.touched[index]])
    return total


@compiled
def _daily_discomfort(
    arrays: Arrays, state: State, cycle: Cycle, edges: int, driver: int, layer: int
) -> float:
    line, first, cost = state.lines[driver], layer * arrays.days, 0.0
    for index in range(edges):
        day = state.edges[index]
        cost += costs.sequence_discomfort(arrays, line, first + day, day)
    for index in range(cycle.days if state.has_wishes[driver] else 0):
        cell = first + state.block[index]
        cost += costs.personal_discomfort(arrays, driver, cell, line[cell])
    return cost


@compiled
def _total_discomfort(arrays: Arrays, state: State, driver: int, layer: int) -> float:
    cost = costs.weekend_discomfort(arrays, driver, layer, state.weekend_days[driver, layer])
    for week in range(state.week_minutes.shape[2]):
        minutes = state.week_minutes[driver, layer, week]
        cost += costs.overtime_discomfort(arrays, driver, layer, week, minutes)
    for kind in range(1, state.type_counts.shape[2]):
        worked = state.type_counts[driver, layer, kind]
        cost += costs.type_discomfort(arrays, driver, layer, kind, worked)
    return float(cost)


@compiled
def add_breaches(
    arrays: Arrays, state: State, cycle: Cycle, edges: int, touched: int, sign: int, most: float
) -> None:
    """Add the touched drivers' breaches to `change` and `breach_change`, with the given sign.

    Before the change, only lines known to break a rule are read. After it, reading stops as soon
    as the change exceeds `most`.
    """
    for index in range(touched):
        driver, left = state.touched[index], most - state.change[terms.BREACH]
        if sign < 0:
            state.breach_change[index], left = 0, math.inf if state.breach[driver] else -1.0
        if left >= 0:
            breach = sign * _block_breach(arrays, state, cycle, edges, driver, left)
            state.breach_change[index] += breach
            state.change[terms.BREACH] += breach


@compiled
def _block_breach(
    arrays: Arrays, state: State, cycle: Cycle, edges: int, driver: int, most: float
) -> int:
    """The driver's breach of the checks at the edges, counted only until it exceeds `most`."""
    line, seen, total = state.lines[driver], state.seen, 0
    # The last entry numbers the visits, so that a check of several days is read only once in each.
    visit = seen[len(arrays.checks)] = seen[len(arrays.checks)] + 1
    for layer in range(cycle.low, cycle.high):
        for index in range(edges):
            cell = layer * arrays.days + state.edges[index]
            for entry in range(state.checks_from[cell], state.checks_from[cell + 1]):
                check = state.checks_of[entry]
                if seen[check] != visit:
                    seen[check] = visit
                    missed = costs.shortfall(arrays, driver, line, check)
                    if missed > 0:
                        total += PENALTIES.failed_check + int(missed)
                        if total > most:
                            return total
    return total
