"""A stored depot is the depot that was saved, whoever else saves and whenever a server dies."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from typing import get_args

import pytest

from roster_core.depot.commands.absences import ReportAbsence
from roster_core.depot.commands.duties import GiveDuty, Swap
from roster_core.depot.commands.undo import Undo
from roster_core.depot.planning.views import view_of
from roster_core.depot.preview import preview
from roster_core.depot.record.depot import Depot
from roster_core.depot.record.facts import Fact
from roster_core.store import plans as plans_module
from roster_core.store.database import Store, StoreError, UnknownLinkError, new_id
from roster_core.store.depots import tables
from roster_core.store.depots.depots import Depots
from roster_core.store.plans import Plans
from tests.store.databases import contents
from tests.store.depots.saving import FIRST, LATER, create, facts_of, save, with_history
from tests.support.depots import after, dec, jan, key, lines_on
from tests.support.servers import ROOT


@pytest.fixture
def depots(url):
    return Depots(Store(url))


def test_every_kind_of_fact_and_every_edition_comes_back_as_it_was(depots, url):
    depot_id, in_memory = create(depots), after(Depot(), FIRST)
    for make_command in LATER:
        saved = save(depots, depot_id, make_command)
        in_memory = after(in_memory, make_command(in_memory))
        stored = Depots(Store(url)).open(depot_id)
        assert facts_of(stored) == facts_of(in_memory)
        assert stored.editions_from(saved.number) == [saved]
        for period in stored.periods:
            view = view_of(in_memory, period.first, period.last)
            assert stored.cached_totals(period) == view.totals
            assert view_of(stored, period.first, period.last).plan == view.plan
    assert {type(fact) for fact in facts_of(stored)} == set(get_args(Fact))


def test_an_open_depot_stays_at_its_edition_on_dates_that_it_reads_later(depots):
    depot_id, in_memory = create(depots), after(Depot(), FIRST)
    opened = []
    for make_command in LATER:
        opened.append((depots.open(depot_id), facts_of(in_memory)))
        # Each depot reads one more date after each later edition.
        for age, (depot, _) in enumerate(reversed(opened[:-1])):
            depot.cells(dec(30) + timedelta(age), dec(30) + timedelta(age))
        save(depots, depot_id, make_command)
        in_memory = after(in_memory, make_command(in_memory))
    for number, (depot, facts) in enumerate(opened, 1):
        assert facts_of(depot) == facts
        assert [edition.number for edition in depot.editions_from(1)] == [*range(1, number + 1)]
        assert facts_of(depots.open(depot_id).as_of(number)) == facts


def test_a_period_that_is_taken_back_leaves_no_totals(depots, url):
    depot_id = create(depots)
    save(depots, depot_id, LATER[0])
    save(depots, depot_id, lambda _: Undo(2))
    assert [row.first_day for row in contents(url)["turnus_depot_totals"]] == [dec(28)]


def test_the_history_lists_editions_and_its_times_never_run_backwards(depots):
    depot_id, tomorrow = create(depots), time.time() + 24 * 3600
    with depots.store.transaction() as db:
        db.execute(tables.editions.update().values(made=tomorrow))
    for make_command in LATER[:3]:
        save(depots, depot_id, make_command)
    history = depots.history(depot_id)
    assert [entry.made for entry in history] == [datetime.fromtimestamp(tomorrow, UTC)] * 4
    assert history[2].author == "manager@depot.example"
    assert history[2].reason.startswith("b: sick from Thu 31 Dec")
    assert depots.history(depot_id, 2, 3) == history[1:3]
    assert depots.history(depot_id, limit=2) == history[2:]


def test_names_controls_and_members_make_no_edition(depots):
    depot_id, other = create(depots), create(depots, "stranger")
    depots.rename(depot_id, " South \0")
    assert depots.save_controls(depot_id, '{"lambda": 9}', "{}")
    assert not depots.save_controls(depot_id, '{"seconds": 5}', "{}")
    depots.let_in(depot_id, "colleague", "c@depot.example")
    assert depots.find(depot_id)[1:4] == ("South", 1, '{"lambda": 9}')
    assert depots.listed("colleague") == [depots.find(depot_id)]
    assert [entry.id for entry in depots.listed()] == [other, depot_id]
    depots.shut_out(depot_id, "owner")
    assert depots.members_of(depot_id) == {"colleague": "c@depot.example"}
    with pytest.raises(StoreError, match="A depot needs a name"):
        depots.rename(depot_id, " ")


def test_a_named_plan_that_is_published_leads_to_the_depot(depots):
    plans, depot_id = Plans(depots.store), create(depots)
    named = plans.create("owner", "", "Trial", "", b"")
    depots.end_plan(depot_id, named.id, dec(28))
    assert (plans.listed(), depots.old_address(named.id)) == ([], (depot_id, dec(28)))


def test_a_link_leads_to_its_driver_until_it_is_revoked(depots):
    depot_id = create(depots)
    a, b = (key(depots.open(depot_id), name) for name in "ab")
    depots.make_links(depot_id, [a])
    first = depots.links_in(depot_id)[a]
    depots.make_links(depot_id, [a, b])
    assert depots.follow_link(first) == (depot_id, a)
    depots.revoke_link(first)
    assert (depots.follow_link(first), depots.links_in(depot_id).keys()) == (None, {b})


@pytest.mark.parametrize("unknown", [new_id(), "", "\0", "' OR 1=1 --"], ids=range(4))
def test_an_unknown_id_says_so(depots, unknown):
    for method in (depots.open, depots.find):
        with pytest.raises(UnknownLinkError, match="deleted, or its link is not whole"):
            method(unknown)
    assert (depots.follow_link(unknown), depots.old_address(unknown)) == (None, None)


def test_deleting_a_depot_leaves_no_row_of_it_and_refuses_a_late_save(depots, url):
    create(depots, "stranger")
    before, depot_id = contents(url), with_history(depots)
    depot = depots.open(depot_id)
    depots.make_links(depot_id, depot.people)
    late = preview(depot, GiveDuty(key(depot, "a"), jan(1), None))
    depots.delete(depot_id)
    with pytest.raises(UnknownLinkError):
        depots.save(depot_id, late)
    assert contents(url) == before


def test_a_full_store_refuses_an_edition_and_loses_nothing(depots, url, monkeypatch):
    depot_id = create(depots)
    before = contents(url)
    (row,) = before["turnus_depots"]
    with pytest.raises(StoreError, match="server's storage is full"):
        save(Depots(Store(url, most_bytes=2 * row.size + 10)), depot_id, LATER[0])
    monkeypatch.setattr(plans_module, "MOST_BYTES_PER_OWNER", row.size + 10)
    with pytest.raises(StoreError, match="Your storage is full"):
        create(depots)
    with pytest.raises(StoreError, match="Your storage is full"):
        Plans(depots.store).create("owner", "", "Trial", "", bytes(11))
    monkeypatch.setattr(plans_module, "MOST_BYTES_EACH", 100)
    with pytest.raises(StoreError, match="depot is too large"):
        create(depots, "stranger")
    assert contents(url) == before


def test_of_saves_from_one_edition_by_several_stores_exactly_one_wins(depots, url):
    depot_id = create(depots)
    depot = depots.open(depot_id)
    previews = [
        preview(depot, ReportAbsence(key(depot, name), dec(28), dec(31))) for name in "abcd"
    ]
    with ThreadPoolExecutor(4) as pool:
        saved = list(pool.map(lambda tried: Depots(Store(url)).save(depot_id, tried), previews))
    (winner,) = (tried for tried, edition in zip(previews, saved, strict=True) if edition)
    assert facts_of(depots.open(depot_id)) == facts_of(winner.after)
    assert len(depots.history(depot_id)) == 2


def test_two_stores_that_try_again_lose_no_edition(depots, url):
    depot_id = create(depots)

    def report(name):
        other = Depots(Store(url))
        for when in (dec(28), dec(29), dec(30), dec(31)):
            command = ReportAbsence(key(other.open(depot_id), name), when, when)
            while not other.save(depot_id, preview(other.open(depot_id), command)):
                pass

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(report, "ad"))
    depot = depots.open(depot_id)
    assert depot.edition == 9
    assert lines_on(depot, dec(28)) == dict.fromkeys("ade", "....") | {"b": "..EE", "c": "LL.."}


# A server that swaps two drivers' lines for ever. After three saves it stops in the middle of the
# fourth, just before the statement that begins as its second argument does.
SWAPPING = """
import sys
from sqlalchemy import event
from roster_core.depot.commands.duties import Swap
from roster_core.store.database import Store
from roster_core.store.depots.depots import Depots
from tests.store.depots.saving import save
from tests.support.depots import dec, key

depots = Depots(Store(sys.argv[1]))
(entry,) = depots.listed()

def stop(db, cursor, statement, *rest):
    if statement.startswith(sys.argv[2]):
        input("in mid-save\\n")

for number in range(4):
    if number == 3:
        event.listen(depots.store.engine, "before_cursor_execute", stop)
    saved = save(depots, entry.id, lambda d: Swap(key(d, "a"), key(d, "b"), dec(30), dec(31)))
    print(saved.number)
"""


@pytest.mark.parametrize("table", ["turnus_depot_cells", "turnus_depot_totals"])
def test_a_kill_in_mid_save_keeps_every_confirmed_edition_and_no_part_of_the_next(
    depots, url, table
):
    depot_id = create(depots)
    command = [sys.executable, "-uc", SWAPPING, url, f"INSERT INTO {table}"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as server:
        said = [server.stdout.readline().strip() for _ in range(4)]
        server.kill()
    assert said == ["2", "3", "4", "in mid-save"]
    depot = depots.open(depot_id)
    assert (depot.edition, len(depots.history(depot_id))) == (4, 4)
    assert [lines_on(depot.as_of(n), dec(28))["a"] for n in (1, 2, 3, 4)] == ["EE..", "EEEE"] * 2
    assert depot.cached_totals(depot.periods[0]) == view_of(depot, dec(28), dec(31)).totals
    assert save(depots, depot_id, lambda d: Swap(key(d, "a"), key(d, "b"), dec(30), dec(31)))
