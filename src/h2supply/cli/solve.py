"""`h2supply solve`: one supply chain on the user's own tables, without the market."""

import shlex
from argparse import Namespace

from h2supply.api.arguments import require_writable
from h2supply.api.requests import require_one_question
from h2supply.api.solving import solve
from h2supply.errors import InputError
from h2supply.solving.export import require_model_file
from h2supply.supply.results.formats import PLAN_FILES

_TABLES = (
    *("sites", "stations", "profile", "roads", "distances", "existing"),
    *("works", "sources", "pipes"),
)
_CHOSEN = ("demand", "candidates", "corridors", "nodes")


def run(options: Namespace) -> int:
    tables = {name: getattr(options, name, None) for name in _TABLES + _CHOSEN}
    has_stations = any(tables[name] for name in ("stations", *_CHOSEN))
    if has_stations or not tables["works"]:
        require_one_question(tables["stations"], {name: tables[name] for name in _CHOSEN}, "--")
        if not options.design:
            raise InputError("--design: stations need one of centralised, decentralised and mixed.")
        has_sites = any(tables[name] for name in ("sites", "works", "sources"))
        if options.design != "decentralised" and not has_sites:
            raise InputError(f"--sites: the {options.design} design needs candidate sites.")
    require_writable(
        options.out, PLAN_FILES, [*options.prices, *filter(None, tables.values())], "--out"
    )
    choices = {
        name: getattr(options, name) for name in ("design", "carrier", "gap", "config", "out")
    }
    choices |= {name: getattr(options, name, None) for name in ("futures", "until")}
    if model_file := getattr(options, "write_model", None):
        if choices["futures"] or choices["until"]:
            raise InputError("--write-model: writes one plan's model, and not a build-out's.")
        if tables["pipes"] and not has_stations:
            raise InputError("--write-model: cannot write the model of works that share pipes.")
        require_model_file(model_file)
    hook = getattr(options, "extra_functionality", None)
    print(plan := solve(prices=options.prices, **tables, **choices, extra_functionality=hook))
    if model_file:
        plan.write_model(model_file)
        print(f"\nThe model is in {model_file}")
    print(f"\nResults are in {options.out}")
    page = "a page with a map" if has_stations or tables["pipes"] else "a page with charts"
    print(f"For {page}: h2supply report {shlex.quote(str(options.out))}")
    return 0
