"""The cover that a repair would choose, so that Today and `turnus repair` give the same answer."""

from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, time

import streamlit as st

from roster_core.dashboard.components.form_dialog import preview_of
from roster_core.dashboard.server import tasks
from roster_core.dashboard.session.open_depot import OpenDepot
from roster_core.dashboard.session.state import memo
from roster_core.dashboard.session.waiting import Task, answer_within, begin
from roster_core.depot.commands.base import Command
from roster_core.depot.cover import RepairQuestion, for_worker
from roster_core.depot.planning.covering import Advice, Choice, Cover, command_for, covers_for
from roster_core.depot.planning.days import Place
from roster_core.depot.planning.views import view_on
from roster_core.depot.record.facts import DriverKey

# The dispatcher is on the telephone, so a repair that takes longer is done without.
PATIENCE_SECONDS = 10
NO_ADVICE = "The server is busy, so these drivers are ranked for one date at a time."


def advised_covers(
    opened: OpenDepot,
    places: Sequence[Place],
    cause: Command | None,
    choices: Mapping[Place, Choice],
    passed_over: Collection[DriverKey],
) -> list[Cover]:
    """The cover of each place: as the dispatcher chose it, and otherwise as a repair does."""
    depot = preview_of(opened, cause).after if cause else opened.depot

    def covers_after(command: Command | None) -> list[Cover]:
        advice = _advice(opened, places, command, passed_over)
        return list(covers_for(depot, places, choices, passed_over, advice, opened.now()))

    covers = covers_after(cause)
    chosen = [cover for cover in covers if cover.place in choices]
    departs = any(cover.able and cover.outcome != cover.able[0] for cover in chosen)
    if not departs or len(chosen) == len(covers):
        return covers
    around_choices = covers_after(command_for(chosen, cause))
    # A date that is chosen keeps its list of offers, since the second repair takes it as settled.
    return [
        old if old.place in choices and old.outcome == new.outcome else new
        for old, new in zip(covers, around_choices, strict=True)
    ]


def advised_first_cover(
    opened: OpenDepot, places: Sequence[Place], passed_over: Collection[DriverKey]
) -> Cover:
    """The offers for the first of some places that are open already."""
    advice = _advice(opened, places, None, passed_over)
    return next(covers_for(opened.depot, places, {}, passed_over, advice, opened.now()))


def _advice(
    opened: OpenDepot,
    places: Sequence[Place],
    cause: Command | None,
    passed_over: Collection[DriverKey],
) -> Advice:
    if all(place.is_rest for place in places):
        # A repair moves whole duties only.
        return {}
    first, last = places[0].date, places[-1].date
    question = RepairQuestion(first, last, cause, passed_over=frozenset(passed_over))
    # On any date but today, no duty has begun that the dispatcher could not still give.
    now = datetime.combine(question.first, time())
    if question.first == opened.today():
        now = opened.now().replace(second=0, microsecond=0)
    name = f"advice {opened.entry.id} {opened.edition} {question} {now}"

    def ask_a_worker() -> Advice | None:
        arguments = for_worker(opened.depot, question), question, now
        plan = view_on(opened.depot, question.first).plan
        begin(task := Task(name, tasks.cover_advice, arguments, plan))
        # The offers are cached, so ranking them while the worker repairs shortens the wait.
        next(covers_for(preview_of(opened, cause).after if cause else opened.depot, places, {}))
        advice: Advice | None = answer_within(task, PATIENCE_SECONDS)
        return advice

    # The answer is kept even if there is none, so that the offers do not change between two clicks.
    advice = memo(("advice", opened.edition, repr(question)), ask_a_worker)
    if advice is None:
        st.caption(NO_ADVICE)
    return advice or {}
