"""How soon pages and the λ slider answer, timed inside Chromium."""

import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks.common import DEPOTS, headings, row
from roster_core.dashboard.addresses import PAGES
from tests.support import browsing
from tests.support.servers import turnus

# From a key press or click until `selector` shows something new and the script has ended.
STOPWATCH = """selector => {
    const read = () => [...document.querySelectorAll(selector)].map(e => e.textContent).join();
    const before = read();
    window.stopwatch = new Promise(done => {
        const start = () => {
            const began = performance.now();
            const look = () => {
                const idle = document.querySelector('[data-test-script-state=notRunning]');
                if (idle && read() && read() !== before) done((performance.now() - began) / 1000);
                else requestAnimationFrame(look);
            };
            look();
        };
        for (const kind of ['keydown', 'mousedown'])
            addEventListener(kind, start, {once: true, capture: true});
    });
}"""


def _slider(page: Any, label: str, target: float) -> None:
    browsing.go_to(page, "Stochastic roster")
    times = []
    for key in ["Home", "End"] * 5:
        page.evaluate(STOPWATCH, ".st-key-chart-changeovers .mark-text.role-mark text")
        page.get_by_test_id("stSlider").filter(has_text="Price of").get_by_role("slider").press(key)
        times.append(page.evaluate("window.stopwatch"))
        browsing.settle(page)
    row(
        f"λ slider, {label}",
        f"{median(times):.2f}",
        f"{max(times):.2f}",
        met=median(times) < target,
    )


def run() -> None:
    headings("In the browser", "Median, s", "Longest, s")
    with (
        tempfile.TemporaryDirectory() as folder,
        turnus(Path(folder)) as server,
        browsing.chromium() as browser,
    ):
        times: dict[str, list[float]] = {title: [] for title, _ in PAGES.values()}
        for _ in range(4):
            page = browsing.new_visitor(browser, f"{server.url}/repair")
            browsing.settle(page)
            for title, own in times.items():
                page.evaluate(STOPWATCH, ".turnus-headline")
                browsing.go_to(page, title)
                own.append(page.evaluate("window.stopwatch"))
        for title, (_, *warm) in times.items():
            row(title, f"{median(warm):.2f}", f"{max(warm):.2f}", met=median(warm) < 1)
        _slider(page, "the study", 0.5)
        browsing.go_to(page, "Data entry")
        browsing.upload_plan(page, *(DEPOTS / "new-york-depot").glob("*.csv"))
        _slider(page, "213 drivers", 1)
