"""Named plans on the pages."""

import os

import pytest
from streamlit.testing.v1 import AppTest

from roster_core.cli.main import main
from roster_core.dashboard.server import access
from roster_core.dashboard.server.access import drivers_may_look
from roster_core.domain.plan.plan import Request
from roster_core.store.database import Store
from roster_core.store.editions import edition_of
from roster_core.store.plans import Plans
from roster_core.store.snapshot import pack, unpack
from tests.dashboard.apps import (
    edit_cell,
    load_roster,
    press,
    settled,
    text_of,
    use_tool,
    visit,
    widget,
)
from tests.store.test_plans import content, publish
from tests.support.depots import EARLY, LATE
from tests.support.plans import day, duty, plan_of, roster_of
from tests.support.servers import ROOT


@pytest.fixture
def plans(tmp_path, monkeypatch):
    monkeypatch.setenv("TURNUS_DATABASE_URL", url := f"sqlite:///{tmp_path}/turnus.db")
    return Plans(Store(url))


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
    load_roster(app, roster_of(a=".EE", b="E..", c="..."))
    assert "your change is not saved" in text_of(settled(app))
    press(app, "Keep mine as a copy")
    assert [(each.name, each.edition) for each in plans.listed()] == [
        ("North (copy)", 0),
        ("North", 2),
    ]


def test_an_old_edition_comes_back_as_a_new_one(plans):
    named = publish(plans, content(a=".EE", b="E.."), publish(plans, content()))
    app = use_tool(visit("repair", plan=named.id), "Editions")
    assert "Monday 2 November: E instead of a day off" in app.code[0].value
    use_tool(app, "Editions", "Bring back edition 1")
    assert plans.history(named.id)[2].reason == "edition 1 brought back; 2 changed cells"


def test_a_published_plan_asks_twice_before_an_edit_breaks_a_rule(plans):
    plan = plan_of(EARLY, LATE, crew="abc", until=day(2))
    named = publish(plans, content(plan=plan, a="EEE", b="LLL"))
    app = edit_cell(visit("repair", plan=named.id), "a", day(0), "Swap", Swap_with="b")
    assert "7 hours of rest" in text_of(app) and widget(app.button, "Swap their duties").disabled
    widget(app.checkbox, "Break this rule anyway").check()
    assert plans.find(named.id).edition == 1
    press(settled(app), "Swap their duties")
    assert plans.find(named.id).edition == 2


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


def test_the_host_s_list_reads_the_secrets_too(plans, tmp_path, monkeypatch, capsys):
    named = publish(plans, content())
    monkeypatch.delenv("TURNUS_DATABASE_URL")
    monkeypatch.chdir(tmp_path)
    (tmp_path / ".streamlit").mkdir()
    address = f'TURNUS_DATABASE_URL = "sqlite:///{tmp_path}/turnus.db"'
    (tmp_path / ".streamlit" / "secrets.toml").write_text(address)
    assert main(["plans"]) == 0
    assert named.id in capsys.readouterr().out


def test_with_sign_in_only_those_who_are_let_in_open_a_plan(plans, monkeypatch):
    def as_user(address, **query):
        monkeypatch.setattr(access, "email", lambda: address)
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.query_params.update(query)
        return settled(app)

    monkeypatch.setattr(access, "signed_in", lambda: True)
    owner, colleague = "first@depot.example", "second@depot.example"
    named = plans.create(access.user(owner), owner, "North", "", pack(content()))
    publish(plans, content(), named)
    assert "not open to you" in text_of(as_user(colleague, plan=named.id))
    app = as_user(owner)
    widget(app.text_input, "A colleague's address").set_value(colleague.upper())
    press(app, "Let them in")
    assert "keeps every rule" in text_of(as_user(colleague, plan=named.id))
    press(as_user(owner), "Shut out")
    assert "not open to you" in text_of(as_user(colleague, plan=named.id))


def test_two_tabs_of_one_draft_lose_no_change(plans, monkeypatch):
    monkeypatch.setattr(access, "owner", lambda: "owner")
    store, draft = Store(os.environ["TURNUS_DATABASE_URL"]), "0" * 48
    store.save_draft("owner", draft, pack(content()), "{}")
    tabs = [visit("repair", draft=draft) for _ in range(3)]
    edits = [{"a": ".EE", "b": "E.."}, {"a": "EE.", "c": "..E"}, {"a": ".EE", "c": "E.."}]
    for app, lines in zip(tabs, edits, strict=True):
        load_roster(app, edition_of(content(**lines)).roster)
        settled(app)
    bookmarked, copy = (
        edition_of(unpack(store.open_draft("owner", d).body)) for d in (draft, None)
    )
    assert bookmarked.roster == roster_of(a=".E.", b="E..", c="..E")
    assert copy.roster == roster_of(a=".EE", b="...", c="E..")
    assert "this tab now has a copy" in text_of(tabs[2])
