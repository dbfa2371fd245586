"""Try the properties on more random projects than the suite has time for.

    python -m tests.properties.hunt 1000 1500 --rules 10 --check solve
    python -m tests.properties.hunt 0 300 --sites

Each failure is printed as a project file. `--shrink` first leaves out all that it can fail without.
"""

from __future__ import annotations

import argparse
import copy
import random
from collections.abc import Callable, Iterator

import yaml

from linesched_cli.errors import InputError
from tests.helpers import ALL_RULES, RULES, random_project, random_site
from tests.properties import checks, site_checks
from tests.properties.oracle import TooLarge

Check = Callable[[dict], None]
_NEEDED = {"name", "id", "quantity", "speed", "min", "max", "cost", "indirect_per_day"}


def failure(check: Check, data: dict) -> Exception | None:
    try:
        check(data)
    except (InputError, TooLarge):
        return None
    except Exception as error:
        return error
    return None


def shrink(check: Check, data: dict, kind: type) -> dict:
    for smaller in _with_one_thing_less(data):
        if type(failure(check, smaller)) is kind:
            return shrink(check, smaller, kind)
    return data


def _with_one_thing_less(data) -> Iterator:
    """Without a key, or an entry of a list of rules, at any depth; the large cuts come first."""
    if isinstance(data, dict):
        yield from (
            {k: v for k, v in data.items() if k != key} for key in data if key not in _NEEDED
        )
        places = list(data)
    elif isinstance(data, list) and data and isinstance(data[0], dict):
        yield from (data[:index] + data[index + 1 :] for index in range(len(data)))
        places = range(len(data))
    else:
        return
    for place in places:
        for part in _with_one_thing_less(data[place]):
            smaller = copy.copy(data)
            smaller[place] = part
            yield smaller


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("last", type=int, help="the last seed")
    parser.add_argument("--rules", type=int, help="how many rules each project has")
    parser.add_argument("--check", default="", help="only the checks with this in their name")
    parser.add_argument("--shrink", action="store_true", help="cut each failing project down")
    parser.add_argument("--sites", action="store_true", help="draw from the rules for sites too")
    options = parser.parse_args()
    failures = 0
    pool = ALL_RULES if options.sites else RULES
    chosen = (site_checks if options.sites else checks).CHECKS
    for seed in range(options.first, options.last + 1):
        rules = random.Random(seed).sample(pool, options.rules) if options.rules else None
        data = (
            random_site(seed) if options.sites and not rules else random_project(seed, rules=rules)
        )
        for check in chosen:
            if options.check in check.__name__ and (error := failure(check, data)):
                failures += 1
                smallest = shrink(check, data, type(error)) if options.shrink else data
                print(f"--- # seed {seed}, {check.__name__}: {error!r}")
                print(
                    yaml.safe_dump(smallest, sort_keys=False, default_flow_style=None), flush=True
                )
                break
    print(f"{failures} of {options.last - options.first + 1} projects failed")
    return int(failures > 0)


if __name__ == "__main__":
    raise SystemExit(main())
