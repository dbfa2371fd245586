"""What keeps the solver safe to extend: declared support, and bindings that match the C structs."""

import ctypes
import dataclasses
import importlib
import pkgutil
import subprocess
import sys

import pytest

import linesched_cli.solver
from linesched_cli.problem import model
from linesched_cli.problem.features import FEATURES, Support, features
from linesched_cli.problem.translate import translate
from linesched_cli.project.load import project_from_data
from linesched_cli.solver.kernel import compiler
from linesched_cli.solver.kernel.bindings import HEADERS, structs

for module in pkgutil.walk_packages(linesched_cli.solver.__path__, "linesched_cli.solver."):
    if not module.name.endswith("_hook"):
        importlib.import_module(module.name)

# For each field of each kind of thing, the feature that says that it is in use; "-" if every
# shortcut must reckon with it anyway.
FEATURE_OF = {
    model.Problem: """jobs:- lags:- choices:choices limits:due_dates pools:- quotas:quotas
        resources:resources targets:targets routes:routes same_order:same_order uniform:uniform
        whole_days:whole_days indirect:- deadline:deadline constant:- unchangeable:- site:-
        dates:elapsed_lags""",
    model.Job: """id:gates modes:options work_type:- block:activities quantity:-
        direction:directions clock:clocks closures:closures pool:- crew:named_crews started:started
        finished:started""",
    model.Mode: """shortest:- longest:speed_ranges initial:- fixed:- haste:- per_work_day:activities
        per_day:- option:options demands:resources start_from:releases end_by:due_dates""",
    model.Lag: """before:- after:cross_lags days:- rule:- done:overlap_lags reach:overlap_lags
        elapsed:elapsed_lags before_backward:directions after_backward:directions
        upper:upper_lags""",
    model.Pool: """crews:several_crews jobs:shared_pools gangs:options continuous:continuous
        move:moves trails:-""",
    model.Gang: "per_crew:hire idle_per_day:idle_pay stand_down:stand_down quota:quotas",
    model.Resource: "name:- limit:resources cost_per_peak:resources least_peak:resources",
    model.Target: "name:- jobs:targets due:targets penalty:targets bonus:targets",
}


@pytest.mark.parametrize("kind", FEATURE_OF, ids=lambda kind: kind.__name__)
def test_a_new_field_must_be_given_a_feature(kind):
    known = dict(pair.split(":") for pair in FEATURE_OF[kind].split())
    fields = getattr(kind, "_fields", None) or [field.name for field in dataclasses.fields(kind)]
    assert sorted(fields) == sorted(known)
    assert set(known.values()) <= {"-", *FEATURES}


@pytest.mark.parametrize("support", list(Support.declared), ids=lambda support: support.name)
def test_every_shortcut_has_been_asked_about_every_feature(support):
    assert sorted([*support.valid.split(), *support.off.split()]) == sorted(FEATURES)


def test_a_shortcut_is_off_for_a_feature_that_it_does_not_list(monkeypatch):
    monkeypatch.setattr(Support, "declared", [])
    work = {"id": "dig", "quantity": 1, "speed": 1, "crews": 2}
    problem = translate(
        project_from_data({"name": "x", "blocks": ["A", "B"], "work_types": [work]})
    )
    assert features(problem) == {"several_crews"}
    assert Support("one", valid="several_crews moves").covers(problem)
    assert not Support("other", valid="moves").covers(problem)


def test_the_bindings_put_every_field_where_the_compiler_does(tmp_path):
    if (command := compiler.system_compiler()) is None:
        pytest.skip("no C compiler")
    checks = [f'#include "{header}"' for header in ("stddef.h", *HEADERS)]
    for name, struct in structs().items():
        checks.append(f'_Static_assert(sizeof({name}) == {ctypes.sizeof(struct)}, "{name}");')
        for field, _ in struct._fields_:
            offset = getattr(struct, field).offset
            checks.append(f'_Static_assert(offsetof({name}, {field}) == {offset}, "{field}");')
    source = tmp_path / "check.c"
    source.write_text("\n".join(checks))
    arguments = [*command, "-std=c11", "-fsyntax-only", f"-I{compiler.SOURCES}", source]
    assert subprocess.run(arguments, capture_output=True, text=True).stderr == ""
    assert len(checks) > 100


def test_a_field_that_c_does_not_have_cannot_be_set():
    with pytest.raises(AttributeError):
        structs()["Problem"]().jump_prise = 1


def test_a_missing_compiler_is_named_with_its_remedy(monkeypatch, tmp_path):
    monkeypatch.setenv("CC", str(tmp_path / "no-such-cc"))
    monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(OSError, match="pip install ziglang"):
        compiler.build_library(tmp_path)
    assert not list(tmp_path.iterdir())
