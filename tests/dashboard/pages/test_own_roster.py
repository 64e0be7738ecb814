import re
from html import unescape

from tests.dashboard.apps import front_page, go_to, press, settled, text_of, workspace_of
from tests.support.own_roster import FIGURES, ROSTER


def test_one_press_leads_from_a_roster_to_it_beside_turnuss():
    app = front_page()
    app.file_uploader[0].set_value([("roster.csv", ROSTER.encode(), "text/csv")])
    assert "Read a roster of 3 drivers and 2 duties" in text_of(settled(app))
    app = go_to(press(app, "Use it, and compare with Turnus's roster"), "deterministic")
    text = " ".join(unescape(text_of(app)).split())
    for name, own in FIGURES.items():
        assert re.search(f"{name} [^:]+ Yours: {own}", text)
    assert "Broken rules 0 Yours: 1" in text
    assert re.search("Ann Lee Yours 32:00 .* Ann Lee Turnus", text)
    assert "has 1 broken rule" in text_of(go_to(app, "repair"))
    # Once the plan is for other dates, the old month is no longer set beside it.
    workspace_of(app).set_settings(until="2027-01-05")
    assert "Yours" not in text_of(go_to(app, "deterministic"))
