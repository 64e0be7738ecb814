"""Named plans on the pages."""

import pytest
from streamlit.testing.v1 import AppTest

from roster_core.cli.main import main
from roster_core.dashboard.access import drivers_may_look
from roster_core.domain.plan import Request
from roster_core.store.database import Store
from roster_core.store.editions import issued, pack_edition
from roster_core.store.plans import NewEdition, Plans
from roster_core.store.snapshot import pack
from tests.dashboard.test_pages import press, settled, text_of, visit
from tests.store.test_plans import content
from tests.support.plans import day, duty, plan_of
from tests.support.servers import ROOT


@pytest.fixture
def plans(tmp_path, monkeypatch):
    monkeypatch.setenv("TURNUS_DATABASE_URL", url := f"sqlite:///{tmp_path}/turnus.db")
    return Plans(Store(url))


def publish(plans, snapshot, named=None):
    named = named or plans.create("owner", "", "North", "", pack(snapshot))
    return plans.save(named, "", pack(snapshot), NewEdition("", "", pack_edition(issued(snapshot))))


def test_looking_saves_nothing_and_the_host_finds_the_link(plans, capsys):
    named = publish(plans, content())
    assert "keeps every rule" in text_of(visit("repair", plan=named.id))
    assert (plans.find(named.id), [*plans.members_of(named.id)]) == (named, ["owner"])
    assert main(["plans"]) == 0
    assert f"/?plan={named.id}  North" in capsys.readouterr().out


def test_a_change_that_is_overtaken_is_shown_and_can_be_kept_as_a_copy(plans):
    named = publish(plans, content())
    app = visit("repair", plan=named.id)
    publish(plans, content(Request("b", day(0), "leave")), named)
    app.session_state["workspace"].set_work("desk", content(a=".EE", b="E..").work["desk"])
    assert "your change is not saved" in text_of(settled(app))
    press(app, "Keep mine as a copy")
    assert [(each.name, each.edition) for each in plans.listed()] == [
        ("North (copy)", 0),
        ("North", 2),
    ]


def test_an_old_edition_comes_back_as_a_new_one(plans):
    named = publish(plans, content(a=".EE", b="E.."), publish(plans, content()))
    app = visit("repair", plan=named.id)
    assert "Monday 2 November: E instead of a day off" in app.code[0].value
    press(app, "Bring back edition 1")
    assert plans.history(named.id)[2].reason == "edition 1 brought back; 2 changed cells"


def test_a_fresh_solve_first_says_how_many_cells_would_move(plans):
    named = publish(plans, content())
    app = press(visit("repair", plan=named.id), "Load another roster")
    # An even roster leaves the first driver one of three duties.
    assert "would change 4 cells" in text_of(press(app, "Use the deterministic roster"))
    assert plans.find(named.id).edition == 1
    press(app, "Replace it")
    assert plans.find(named.id).edition == 2


def test_a_driver_sees_text_and_only_where_the_host_allows_it(plans, monkeypatch):
    name = "<b>x</b>"
    plan = plan_of(duty("E", "Mon-Sun", 400), crew=["a", "b", "c", name], until=day(2))
    named = publish(plans, content(plan=plan, **{name: "..."}))
    plans.make_links(named.series, [name])
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params["driver"] = plans.links_in(named.series)[name]
    assert "&lt;b&gt;x&lt;/b&gt;" in text_of(app.run())
    monkeypatch.setenv("TURNUS_ALLOWED", "example.org")
    assert "does not offer drivers" in text_of(app.run())
    monkeypatch.setenv("TURNUS_DRIVER_LINKS", "yes")
    assert drivers_may_look()
