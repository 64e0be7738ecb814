"""Named plans and their editions."""

import re
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import pytest
from websockets import ConnectionClosed

from roster_core.domain.plan.plan import Request
from roster_core.files.tables import tables_of
from roster_core.store.database import Store, StoreError, new_id
from roster_core.store.editions import edition_of, pack_edition, reason_for, unpack_edition
from roster_core.store.merging import ClashError, merged
from roster_core.store.plans import NewEdition, Plans
from roster_core.store.snapshot import Snapshot, pack, roster_from, unpack
from tests.support.plans import day, duty, plan_of, roster_of
from tests.support.servers import turnus
from tests.support.sockets import visitor_of

ROWS = duty("E", "Mon-Sun", "06:00-12:00"), duty("E", times=400, scenario="snow")
PLAN = plan_of(*ROWS, crew="abc", until=day(2))


def content(*requests, plan=PLAN, **lines):
    roster = roster_of(**({"a": "EEE", "b": "...", "c": "..."} | lines))
    desk = {"lines": roster.lines, "original": {}, "undo": [], "notes": []}
    return Snapshot(tables_of(replace(plan, requests=requests)), work={"desk": desk})


def test_changes_to_different_days_are_joined():
    mine = content(Request("a", day(0), "sick"), a=".EE", b="E..")
    theirs = content(Request("a", day(2), "sick"), a="EE.", c="..E")
    both = merged(content(), mine, theirs)
    assert roster_from(both.work["desk"]["lines"]) == roster_of(a=".E.", b="E..", c="..E")
    assert sorted(row["date"] for row in both.tables["requests"]) == [str(day(0)), str(day(2))]


@pytest.mark.parametrize(
    "theirs",
    [content(a=".EE", c="E.."), content(Request("b", day(0), "leave"))],
    ids=["another cover", "the cover is on leave"],
)
def test_changes_that_break_something_together_clash(theirs):
    with pytest.raises(ClashError, match="Together"):
        merged(content(), content(a=".EE", b="E.."), theirs)


def test_two_edits_of_one_row_clash():
    base, mine, theirs = (content(Request("b", day(0), "off", day(n))) for n in range(3))
    with pytest.raises(ClashError, match="same row of requests"):
        merged(base, mine, theirs)


def test_an_edition_remembers_every_duty_that_was_lost_or_retimed():
    first = edition_of(content())
    second = edition_of(content(a=".EE", b="E.."), first)
    snow = PLAN.with_scenario_in_force("snow", day(2))
    third = unpack_edition(pack_edition(edition_of(content(plan=snow, a=".EE", c="E.."), second)))
    assert {(m.driver, m.date, m.before, m.after) for m in third.marks} == {
        ("a", day(0), "E", None),
        ("b", day(0), "E", None),
        ("c", day(0), None, "E"),
        ("a", day(2), "E", "E"),
    }
    assert reason_for(second, third) == "snow from Wed 4 Nov; 2 changed cells"


def test_of_saves_from_one_version_exactly_one_wins(url):
    named = Plans(Store(url)).create(new_id(), "", "North", "", b"0")

    def save(number):
        body = str(number).encode()
        return Plans(Store(url)).save(named, "", body, NewEdition("", "", body)) and body

    with ThreadPoolExecutor(6) as pool:
        (won,) = filter(None, pool.map(save, range(1, 7)))
    plans = Plans(Store(url))
    assert (plans.open(named.id)[1], plans.edition(named.id, 1)) == (won, won)
    assert len(plans.history(named.id)) == 1


def publish(plans, snapshot, named=None):
    named = named or plans.create("owner", "", "North", "", pack(snapshot))
    return plans.save(
        named, "", pack(snapshot), NewEdition("", "", pack_edition(edition_of(snapshot)))
    )


def test_every_confirmed_edition_is_whole_after_the_server_is_killed(url, tmp_path):
    plans, rosters = Plans(Store(url)), [content(a=".EE", b="E.."), content()]
    plan = publish(plans, rosters[0], publish(plans, rosters[1])).id
    server, confirmed = turnus(tmp_path, TURNUS_DATABASE_URL=url), []

    def keep_saving():
        """Bringing back the edition before the newest makes the two rosters take turns."""
        with suppress(ConnectionClosed), visitor_of(server) as visitor:
            visitor.ask("repair", f"plan={plan}")
            visitor.open_tab = "Editions"
            visitor.ask("repair", f"plan={plan}")
            while True:
                back = [each for each in visitor.buttons if each.label.startswith("Bring back")]
                sent = visitor.ask("repair", f"plan={plan}", back[-1])
                confirmed.append(int(re.findall(rb"Saved, as edition (\d+)", sent)[-1]))

    for saves in (3, 7):
        with server, ThreadPoolExecutor(1) as pool:
            saving = pool.submit(keep_saving)
            # The kill comes as soon as a save shows in the database, before its page is drawn.
            while plans.find(plan).edition < 2 + saves and not saving.done():
                time.sleep(0.002)
            server.kill()
            saving.result()
        named, body = plans.open(plan)
        assert named.edition >= max(2 + saves, confirmed[-1])
        for number in range(1, named.edition + 1):
            whole = unpack_edition(plans.edition(plan, number))
            assert whole[1:3] == edition_of(rosters[number % 2])[1:3]
        assert edition_of(unpack(body))[1:3] == whole[1:3]


def test_a_link_follows_its_series_until_it_is_revoked_or_the_plans_are_deleted(url):
    plans, owner = Plans(Store(url)), new_id()
    first = plans.create(owner, "", "January", "", b"")
    second = plans.create(owner, "", "February", "", b"", first.series)
    stranger = plans.create(owner, "", "Another depot", "", b"")
    for each in (first, stranger):
        plans.save(each, "", b"", NewEdition("", "", b""))
    plans.make_links(first.series, "ab")
    links = plans.links_in(first.series)
    assert [each.plan for each in plans.follow_link(links["a"])[1]] == [first.id]
    plans.save(second, "", b"", NewEdition("", "", b""))
    assert [each.plan for each in plans.follow_link(links["a"])[1]] == [first.id, second.id]
    plans.revoke_link(links["a"])
    plans.delete(first.id)
    assert plans.links_in(first.series) == {"b": links["b"]}
    plans.delete(second.id)
    with pytest.raises(StoreError, match="not in use"):
        plans.follow_link(links["b"])
    assert plans.listed(owner) == [plans.find(stranger.id)]
