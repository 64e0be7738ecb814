"""Changing the state: passing duties round a cycle of lines, and keeping the totals up to date."""

from roster_core.solving.model import costs
from roster_core.solving.model.arrays import MINUTES, OFF, Arrays
from roster_core.solving.search import terms
from roster_core.solving.search.deltas import gain_of
from roster_core.solving.search.jit.functions import compiled
from roster_core.solving.search.terms import MARGIN, WORKED, Controls, Cycle, State


@compiled
def find_holders(arrays: Arrays, state: State, controls: Controls) -> None:
    holder = state.holder
    for cell in range(len(holder)):
        for slot in range(arrays.slots[cell]):
            holder[cell, slot] = -1
    for member in range(controls.members):
        line = state.members[member]
        for cell in range(len(holder)):
            holder[cell, state.lines[line, cell]] = line


@compiled
def pass_round(arrays: Arrays, state: State, cycle: Cycle, undo: bool) -> None:
    """Change the lines, and the totals that costing reads. Neighbours exchange, one by one."""
    for step in range(cycle.end - cycle.begin - 1):
        place = cycle.end - 2 - step if undo else cycle.begin + step
        one, other = state.chain[place], state.chain[place + 1]
        for layer in range(cycle.low, cycle.high):
            for index in range(cycle.days):
                _exchange(arrays, state, one, other, layer, state.block[index])
    for place in range(cycle.begin, cycle.end):
        _update_echoes(arrays, state, state.chain[place])


@compiled
def _exchange(arrays: Arrays, state: State, one: int, other: int, layer: int, day: int) -> None:
    cell, lines = layer * arrays.days + day, state.lines
    given, taken = lines[one, cell], lines[other, cell]
    lost, gained, week = arrays.base[cell] + given, arrays.base[cell] + taken, arrays.week[cell]
    minutes = arrays.amounts[MINUTES, gained] - arrays.amounts[MINUTES, lost]
    weekend_days = (int(taken != OFF) - int(given != OFF)) * costs.is_weekend(arrays, day)
    lines[one, cell], lines[other, cell] = taken, given
    state.holder[cell, taken], state.holder[cell, given] = one, other
    state.week_minutes[one, layer, week] += minutes
    state.week_minutes[other, layer, week] -= minutes
    state.weekend_days[one, layer] += weekend_days
    state.weekend_days[other, layer] -= weekend_days
    gained_type, lost_type = arrays.fair_type[gained], arrays.fair_type[lost]
    state.type_counts[one, layer, gained_type] += 1
    state.type_counts[one, layer, lost_type] -= 1
    state.type_counts[other, layer, gained_type] -= 1
    state.type_counts[other, layer, lost_type] += 1


@compiled
def _update_echoes(arrays: Arrays, state: State, line: int) -> None:
    """A rota's lines carry echoes of the lines above them (see `rota/dealing.py`)."""
    lines, ring, drivers = state.lines, arrays.ring, arrays.drivers
    for echo in range(1, lines.shape[1] // 7 if ring else 0):
        reader = (line + (echo - 1) % (ring + 1)) % drivers
        for day in range(7):
            lines[reader, 7 * echo + day] = lines[line, day]


@compiled
def commit(arrays: Arrays, state: State, cycle: Cycle) -> None:
    """Bring the other totals up to date, once a cycle has been passed round and accepted."""
    for place in range(cycle.begin, cycle.end):
        for layer in range(arrays.layers):
            state.distance[state.chain[place], layer] += gain_of(state, cycle, place, layer)
    traits = state.traits
    for place in range(cycle.begin, cycle.end - 1):
        one, other = state.chain[place], state.chain[place + 1]
        for layer in range(cycle.low, cycle.high):
            for index in range(cycle.days):
                day = MARGIN + state.block[index]
                for trait in (terms.NAME, terms.START, terms.END):
                    given = traits[one, layer, trait, day]
                    traits[one, layer, trait, day] = traits[other, layer, trait, day]
                    traits[other, layer, trait, day] = given
    for place in range(cycle.begin, cycle.end):
        for layer in range(cycle.low, cycle.high):
            _add_up_minutes(arrays, state, state.chain[place], layer)
    for entry in range(len(state.tally)):
        state.tally[entry] += state.change[entry]


@compiled
def _add_up_minutes(arrays: Arrays, state: State, line: int, layer: int) -> None:
    worked = 0
    for day in range(arrays.days):
        cell = layer * arrays.days + day
        worked += arrays.amounts[MINUTES, arrays.base[cell] + state.lines[line, cell]]
        state.traits[line, layer, WORKED, MARGIN + day + 1] = worked
