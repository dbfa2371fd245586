"""How big and how quick the report's page is: `python -m benchmarks.page`.

It needs playwright, and Chromium on PATH. An action's time is the processor time of the page's
main thread, for script, style, layout and paint; rasterising is done by other threads.
"""

from __future__ import annotations

import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.families import generate
from linesched_cli import api
from linesched_cli.project.load import project_from_data
from linesched_cli.report.save import save_report

SIZES = ((6, 8), (12, 60), (15, 300))
REPEATS = 30
_NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def measure(page: Page, file: Path) -> list[float]:
    """Milliseconds to open the page, and for one step of pointing, zooming and sliding."""
    meter = page.context.new_cdp_session(page)
    meter.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy() -> float:
        metrics = meter.send("Performance.getMetrics")["metrics"]
        return 1000 * float(next(m["value"] for m in metrics if m["name"] == "TaskDuration"))

    def each(action: Callable[[int], object]) -> float:
        before = busy()
        for step in range(REPEATS):
            action(step)
            page.evaluate(_NEXT_FRAME)
        return (busy() - before) / REPEATS

    page.goto(file.as_uri(), timeout=0)
    page.evaluate(_NEXT_FRAME)
    times = [busy()]
    canvas = page.locator("#chart-coordinate .canvas")
    canvas.scroll_into_view_if_needed()
    box = canvas.bounding_box()
    assert box

    def point(step: int) -> None:
        share = 0.2 + 0.6 * step / REPEATS
        page.mouse.move(box["x"] + share * box["width"], box["y"] + share * box["height"])

    times.append(each(point))
    canvas.focus()
    times.append(each(lambda step: page.keyboard.press("+-"[step % 2])))
    page.locator("#day").focus()
    times.append(each(lambda _: page.keyboard.press("ArrowRight")))
    return times


def main() -> None:
    chromium = shutil.which("chromium") or sys.exit("Chromium was not found on PATH.")
    print("| tasks | file, MB | write, s | open, ms | point, ms | zoom, ms | slide, ms |")
    print("| --: " * 7 + "|")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        for types, blocks in SIZES:
            result = api.solve(project_from_data(generate("site", types, blocks, 1)), work_limit=1)
            file, began = Path(folder, "plan.html"), time.process_time()
            save_report(result, file)
            cells = [f"{len(result.tasks):,}", f"{file.stat().st_size / 1e6:.1f}"]
            cells.append(f"{time.process_time() - began:.2f}")
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            cells += [f"{ms:,.0f}" for ms in measure(page, file)]
            page.close()
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
