import psutil
from playwright.sync_api import expect

from roster_core import write_plan
from tests.support.browsing import (
    csv_rows,
    download,
    edit_cell,
    go_to,
    headline,
    open_tab,
    press,
    select,
    settle,
    slide,
    upload_plan,
)
from tests.support.plans import day, duty, plan_of


def start_solving(page):
    page.get_by_role("link", name="Deterministic roster").click()
    expect(page.get_by_text("best spread so far")).to_be_visible()


def test_leave_is_honoured_and_a_solve_can_be_left_and_stopped(page):
    select(page, "Time for each solve", "up to 300 seconds")
    press(page, "Load the example depot")
    open_tab(page, "Leave and requests")
    select(page, "Driver", "Driver 02")
    press(page, "Add the request")
    start_solving(page)
    go_to(page, "Data entry")
    start_solving(page)
    press(page, "Stop and keep the best")
    rows = csv_rows(page)
    assert len(rows) == 20 * 27 + 5 * 19 + 6 * 15
    assert not [row for row in rows if (row["driver"], row["date"]) == ("Driver 02", "2027-01-01")]
    expect(page.locator(".turnus-grid tr", has_text="Driver 02").locator("td").nth(1)).to_have_text(
        "leave"
    )


def test_a_killed_worker_gives_a_message_and_keeps_the_plan(page, server):
    select(page, "Time for each solve", "up to 120 seconds")
    press(page, "Load the example depot")
    start_solving(page)
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    expect(page.locator(".turnus-error")).to_contain_text("The solve ended unexpectedly")
    go_to(page, "Data entry")
    expect(headline(page)).to_contain_text("40 drivers")
    server.log.write_text("")


def test_edit_undo_absence_and_repair(page, tmp_path):
    rows = duty("Early", "Mon-Wed", "06:00-14:00"), duty("Late", "Mon-Wed", "14:00-22:00")
    write_plan(plan_of(*rows, crew=["A", "B", "C"]), tmp_path / "plan.zip")
    grid = f"driver,{day(0)},{day(1)},{day(2)}\nA,Early,Early,Early\nB,Late,Late,Late\nC,R,R,R\n"
    (tmp_path / "roster.csv").write_text(grid)
    upload_plan(page, tmp_path / "plan.zip")
    go_to(page, "Check and repair")
    page.locator("input[type=file]").set_input_files(tmp_path / "roster.csv")
    press(page, "Use this roster")
    expect(headline(page)).to_contain_text("keeps every rule")
    settle(page)
    edit_cell(page, "A", day(0), "Swap")
    select(page, "Swap with", "B · Late 14:00–22:00")
    press(page, "Swap their duties")
    expect(page.locator(".turnus-error")).to_contain_text("A, Tuesday 3 November: 8 hours of rest")
    expect(page.locator("td.broken")).to_have_count(1)
    press(page, "Undo")
    expect(page.locator("td.broken, .turnus-error")).to_have_count(0)
    open_tab(page, "Report an absence")
    select(page, "First day away", "Tue 3 Nov")
    press(page, "Report it and repair")
    press(page, "Accept the proposal")
    assert [row["2026-11-03"] for row in csv_rows(page, "Drivers by dates")] == [
        "sick",
        "Late",
        "Early",
    ]
    open_tab(page, "Changes")
    assert b"C\n  Tuesday 3 November: Early instead of a day off" in download(
        page, "Changes, ready to send"
    )


def test_the_best_roster_so_far_improves_in_place_and_a_link_holds_it(server, tab, visit):
    tab.set_viewport_size({"width": 1440, "height": 900})
    tab.goto(f"{server.url}/stochastic?example=depot")
    month, search = tab.locator(".turnus-month"), tab.get_by_label("Find a driver")
    expect(month.locator("tbody tr")).to_have_count(40)
    fits = "grid => grid.scrollWidth <= grid.clientWidth && grid.scrollHeight <= grid.clientHeight"
    assert month.evaluate(fits)
    search.press_sequentially("Driv")
    expect(tab.get_by_text("Deterministic roster:").first).to_be_visible()
    top, drawn = search.bounding_box()["y"], month.inner_text()
    expect(month).not_to_have_text(drawn, use_inner_text=True)
    expect(search).to_have_value("Driv")
    assert abs(search.bounding_box()["y"] - top) < 40
    tab.get_by_role("button", name="Share").click()
    tab.get_by_role("button", name="Create the link").click()
    link = tab.get_by_role("dialog").locator("code").first.inner_text()
    drawn = month.inner_text()
    reader = visit(link)
    settle(reader)
    assert reader.locator(".turnus-month").inner_text() == drawn


def test_the_front_page_and_an_example_beside_the_visitors_work(server, tab, tmp_path):
    (tmp_path / "duties.csv").write_text("duty,days,minutes\nMine,Sat,400\n")
    tab.goto(server.url)
    tab.locator("input[type=file][multiple]").set_input_files(tmp_path / "duties.csv")
    press(tab, "Use this plan")
    expect(tab.locator(".turnus-grid").first).to_contain_text("Mine")
    tab.goto(f"{server.url}/stochastic?example=study")
    slide(tab, "Price of a changeover", "End")
    expect(headline(tab)).to_contain_text("Expect 4.7 changeovers")
    tab.goto(server.url)
    expect(tab.get_by_text("Your plan: 1 duty")).to_be_visible()
    press(tab, "Open the study")
    expect(headline(tab)).to_contain_text("58 minutes longer")
    go_to(tab, "Deterministic roster")
    press(tab, "Back to my plan")
    expect(tab.locator(".turnus-grid").first).to_contain_text("Mine")


def test_an_unknown_layout_is_corrected_once_and_then_remembered(page, tmp_path):
    def choose(heading, target):
        box = page.get_by_test_id("stSelectbox").filter(has_text=f"{heading} e.g.")
        box.get_by_role("combobox").click()
        page.keyboard.press("Control+a")
        page.keyboard.type(target)
        page.get_by_role("option", name=target, exact=True).click()
        settle(page)

    (tmp_path / "a.csv").write_text("Garaje norte\nCoche,Clave,Jornada\n7,S1,450\n7,S2,420\n")
    (tmp_path / "b.csv").write_text("Garaje sur\nEnero\nCoche,Clave,Jornada\n8,T1,400\n")
    open_tab(page, "Upload and download")
    page.locator("input[type=file][multiple]").set_input_files(tmp_path / "a.csv")
    expect(page.locator(".turnus-question").first).to_contain_text("column 'duty' is missing")
    expect(page.locator(".turnus-sheet").first).to_contain_text("Garaje norte")
    settle(page)
    page.get_by_text("Correct how it is read").click()
    choose("Clave", "duty")
    choose("Jornada", "minutes")
    press(page, "Use this plan")
    expect(headline(page)).to_contain_text("2 duties")
    page.reload()
    upload_plan(page, tmp_path / "b.csv")
    expect(headline(page)).to_contain_text("1 duty")
