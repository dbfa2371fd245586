"""From a drag to a new plan on the editing page: `python -m benchmarks.editing`.

It needs playwright, and Chromium on PATH. The time runs from letting go of the mouse until the
page has drawn a verified plan. Each drag is made while the solver is busy improving the last plan.
"""

from __future__ import annotations

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.families import ALL_FAMILIES, generate
from linesched_cli.project.write import to_yaml

TARGETS = {(8, 20): 1.0, (12, 60): 3.0}
"""Seconds, by work types and blocks."""

_THINKING = 3000
"""Milliseconds between two drags."""
_STOPWATCH = """() => {
  const before = document.body.dataset.revision;
  let began;
  addEventListener("pointerup", () => (began = performance.now()), { capture: true, once: true });
  window.answered = new Promise((done) => {
    setTimeout(done, 120000, null);
    const watch = new MutationObserver(() => {
      const { revision, phase } = document.body.dataset;
      if (revision === before || ["solving", "searching"].includes(phase)) return;
      watch.disconnect();
      if (["stuck", "failed"].includes(phase)) return done(null);
      const seconds = () => (performance.now() - began) / 1000;
      requestAnimationFrame(() => setTimeout(() => done(seconds())));
    });
    watch.observe(document.body, { attributes: true });
  });
}"""


def measure(page: Page, drags: int) -> list[float | None]:
    """Seconds for each drag, of one task after another to a later day; None if it got no plan."""
    page.wait_for_selector("#save:enabled", timeout=120_000)
    page.locator(".wide .canvas").focus()
    times = []
    for turn in range(drags):
        page.wait_for_timeout(_THINKING)
        for key in (
            "Escape",
            "ArrowRight",
            *["ArrowDown"] * (turn + 1),
            *["ArrowRight"] * 2 * turn,
        ):
            page.keyboard.press(key)
        box = page.locator(".wide path.mark").bounding_box()
        assert box
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x, y + 20, steps=4)
        page.evaluate(_STOPWATCH)
        page.mouse.up()
        times.append(page.evaluate("window.answered"))
        if times[-1] is None:
            page.keyboard.press("Control+z")
    return times


def edit(page: Page, project: Path, drags: int) -> list[float | None]:
    command = [sys.executable, "-m", "linesched_cli", "edit", str(project), "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            assert server.stdout
            page.goto(server.stdout.readline().decode().strip())
            return measure(page, drags)
        finally:
            server.terminate()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--family", action="append", choices=ALL_FAMILIES)
    parser.add_argument("--drags", type=int, default=6)
    asked = parser.parse_args()
    chromium = shutil.which("chromium") or sys.exit("Chromium was not found on PATH.")
    missed = False
    print("| family | tasks | drags with a plan | median, s | slowest, s | target, s |")
    print("| --- | --: | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )
        for family in asked.family or ("site", "spread", "job"):
            for (types, blocks), target in TARGETS.items():
                project = Path(folder, f"{family}-{types}x{blocks}.yaml")
                project.write_text(to_yaml(generate(family, types, blocks, 1)), encoding="utf-8")
                page = browser.new_page(viewport={"width": 1440, "height": 900})
                times = [time for time in edit(page, project, asked.drags) if time is not None]
                page.close()
                spread = (statistics.median(times), max(times)) if times else (float("inf"),) * 2
                cells = [family, types * blocks, f"{len(times)} of {asked.drags}"]
                cells += [*(f"{time:.2f}" for time in spread), f"{target:g}"]
                print(f"| {' | '.join(map(str, cells))} |", flush=True)
                missed |= spread[1] > target
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
