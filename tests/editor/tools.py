"""An editor in a thread of the test, a client for it, and a planner's hands in a browser."""

import http.client
import json
import threading
import time
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import yaml

from linesched_cli import api
from linesched_cli.editor.server import EditorServer
from linesched_cli.editor.session import Session

# Digging a block takes 4 to 8 days and costs 1600 / days; laying takes 2. With a day at 100,
# digging goes flat out: 12 days, 2 more to lay the last block, and 1200 + 1400 = 2600.
LANE = """\
name: Lane
units: {length: m, currency: EUR}
cost: {indirect_per_day: 100}
blocks: {from: 0, to: 300, count: 3}
work_types:
  - id: dig
    name: Digging
    unit: m3
    quantity: 100
    speed: {min: 12.5, max: 25}
    cost: {per_speed: 16}
    route: forward
  - {id: lay, name: Laying, unit: m, quantity: 100, speed: 50}
deadline: 17
"""
OPEN = LANE.replace("deadline: 17", "")
SETTLED = ("optimal", "stuck", "failed")
PATIENCE = 120


class Client:
    """Asks as the page does."""

    def __init__(self, address):
        parts = urlsplit(address)
        self.address, self.port, self.query = address, parts.port, parts.query
        self.origin = f"http://{parts.netloc}"

    def request(self, method, target, body=None, headers=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as line:
            line.request(method, target, body, headers or {})
            answer = line.getresponse()
            return answer.status, answer.read().decode()

    def ask(self, kind, **fields):
        return self.request("POST", f"/change?{self.query}", json.dumps({"kind": kind} | fields))

    def do(self, kind, **fields):
        """A change that is accepted, and the state once the solver is done with it."""
        assert self.ask(kind, **fields) == (204, "")
        return self.settled()

    def until(self, is_reached):
        give_up, version = time.monotonic() + PATIENCE, -1
        while time.monotonic() < give_up:
            state = json.loads(self.request("GET", f"/state?{self.query}&after={version}")[1])
            if state and is_reached(state):
                return state
            version = state["version"] if state else version
        raise AssertionError("the editor did not get there")

    def settled(self):
        state = self.until(lambda state: state["phase"] in SETTLED)
        assert state["phase"] != "failed", state["faults"]
        return state


class Editor(Client):
    def __init__(self, path):
        self.path = path
        self._server = EditorServer(Session(path, api.load(path)))
        super().__init__(self._server.address)
        self._thread = threading.Thread(target=self._server.serve_page, daemon=True)
        self._thread.start()

    def stop(self):
        self._server.handle_exit(0, None)
        self._thread.join()


def saved(editor, name="mine"):
    assert editor.ask("save", name=name) == (204, "")
    return yaml.safe_load(editor.path.with_name(f"{name}.yaml").read_text(encoding="utf-8"))


def task(state, name):
    return next(task for task in state["work"]["tasks"] if task["id"] == name)


def labels(state):
    return [rule["label"] for rule in state["rules"] if rule.get("isOwn")]


def total(state):
    return round(state["figures"]["total"], 1)


class Tab:
    def __init__(self, page):
        self.page = page
        self._wait(0)

    def _wait(self, revision):
        ends = ", ".join(f"[data-phase={phase}]" for phase in SETTLED)
        self.page.wait_for_selector(f'body:is({ends}):not([data-revision="{revision}"])')
        assert self.page.get_attribute("body", "data-phase") != "failed", self.text("#faults")
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => setTimeout(done)))")

    @contextmanager
    def answered(self):
        """Wait afterwards for the solver to be done with the change that is made inside."""
        revision = self.page.get_attribute("body", "data-revision")
        yield self.page
        self._wait(revision)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def choose(self, name):
        """Walk to a task with the arrow keys. Returns its box in the chart that is shown."""
        self.page.locator(".wide .canvas").focus()
        mark = self.page.locator(".wide path.mark")
        self.press("Escape", "ArrowRight")
        for _ in range(12):
            for key in ("ArrowLeft", "ArrowRight"):
                here = None
                while here != (here := mark.get_attribute("data-task")):
                    if here == name:
                        return self.box(".wide path.mark")
                    self.press(key)
            self.press("ArrowDown")
        raise AssertionError(f"{name} is not on the chart")

    def box(self, selector):
        """Left, top, right and bottom, without the width of the line."""
        measure = "e => (({left, top, right, bottom}) => [left, top, right, bottom])"
        return self.page.locator(selector).first.evaluate(f"{measure}(e.getBoundingClientRect())")

    def drag(self, start, by):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(start[0] + by[0], start[1] + by[1], steps=3)
        mouse.up()

    def text(self, selector):
        return self.page.locator(selector).all_inner_texts()

    def decisions(self):
        return [text.splitlines()[0] for text in self.text("#decisions > .rule > div")]

    def figures(self):
        return self.text("#cost") + self.text("#finish")


def middle(box):
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2
