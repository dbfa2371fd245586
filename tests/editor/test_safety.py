"""What the editor refuses. Every request goes to the server that the test itself has started."""

import json

import psutil
import pytest
from click.testing import CliRunner

from linesched_cli.commands.main import main
from linesched_cli.editor.server import MOST_BYTES
from tests.editor.tools import LANE, labels

CHANGE = json.dumps({"kind": "deadline", "day": 20})
ROUTES = [("GET", "/", None), ("GET", "/state", None), ("POST", "/change", CHANGE)]


def statuses(editor, query, **headers):
    return [editor.request(how, f"{path}?{query}", body, headers)[0] for how, path, body in ROUTES]


def test_it_listens_on_the_loopback_address_alone(editor):
    sockets = psutil.Process().net_connections("inet")
    listening = [
        s.laddr.ip for s in sockets if s.status == "LISTEN" and s.laddr.port == editor.port
    ]

    assert listening == ["127.0.0.1"]
    assert editor.address.startswith(f"http://127.0.0.1:{editor.port}/?key=")


def test_every_route_needs_the_key_this_host_and_this_origin(editor):
    key, port = editor.query, editor.port
    for query in ("", "key=", key[:-1], f"{key}x", "key=%C3%A9%ff"):
        assert statuses(editor, query) == [403] * 3
    for host in (f"other.invalid:{port}", f"127.0.0.1.invalid:{port}", "127.0.0.1", ""):
        assert statuses(editor, key, Host=host) == [403] * 3
    for origin in ("http://other.invalid", "null", f"https://127.0.0.1:{port}", "http://127.0.0.1"):
        assert statuses(editor, key, Origin=origin) == [403] * 3
    assert labels(editor.settled()) == []

    here = f"localhost:{port}"
    assert statuses(editor, key, Host=here, Origin=f"http://{here}") == [200, 200, 204]
    assert editor.request("GET", f"/lane.yaml?{key}")[0] == 404
    assert editor.request("GET", f"/change?{key}")[0] == 405


def test_a_request_that_is_too_long_or_malformed_is_refused(editor):
    target, long = f"/change?{editor.query}", CHANGE.ljust(MOST_BYTES + 1).encode()

    assert editor.request("POST", target, long)[0] == 413
    assert editor.request("POST", target, iter([long]))[0] == 413, "with no length given"
    for body in ("", "[]", "[" * 9999, '{"kind": "wipe"}', '{"kind": "deadline", "day": NaN}'):
        assert editor.request("POST", target, body)[0] == 400
    assert editor.request("GET", f"/state?{editor.query}&after=x")[0] == 400
    assert labels(editor.settled()) == []
    assert editor.request("POST", target, long[:-1])[0] == 204


def test_it_writes_only_beside_the_project_and_over_no_file_of_the_users(editor, tmp_path):
    folder = editor.path.parent
    (folder / "theirs.yaml").write_text("name: Theirs")
    (folder / "plan.json").write_text("{}")
    (folder / "link.yaml").symlink_to(tmp_path / "elsewhere.yaml")
    editor.settled()
    paths = ["../up", "sub/down", "sub\\down", str(tmp_path / "abs"), "C:up", "..", ".hidden", ""]
    for name in (*paths, "NUL", "a\0b", "lane", "lane.yaml", "theirs", "plan", "link"):
        assert editor.ask("save", name=name)[0] == 422, name

    found = {path.name for path in tmp_path.rglob("*")}
    assert found == {"job", "lane.yaml", "theirs.yaml", "plan.json", "link.yaml"}
    assert editor.path.read_text() == LANE
    assert (folder / "theirs.yaml").read_text() == "name: Theirs"


def test_its_own_scenario_is_saved_again_until_the_user_has_changed_it(editor):
    editor.settled()
    assert editor.ask("save", name="mine")[0] == 204
    editor.do("deadline", day=20)
    assert editor.ask("save", name="mine")[0] == 204
    mine = editor.path.with_name("mine.yaml")
    assert "deadline: 20" in mine.read_text()

    mine.write_text(mine.read_text() + "# my note\n")
    assert editor.ask("save", name="mine")[0] == 422
    assert "# my note" in mine.read_text()


@pytest.mark.parametrize("fault", ["port", "project"])
def test_a_port_in_use_or_a_bad_project_is_a_message(editor, fault):
    path = editor.path if fault == "port" else editor.path.with_name("none.yaml")
    run = CliRunner().invoke(main, ["edit", str(path), "--no-browser", "--port", str(editor.port)])

    assert run.exit_code == 2
    assert (f"port {editor.port}" if fault == "port" else "none.yaml") in run.stderr
