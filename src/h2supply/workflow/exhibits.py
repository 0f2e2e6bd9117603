"""The figures and tables of a run, and the files that each is drawn from."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from h2supply.config.run import variant_name
from h2supply.errors import InputError, listing
from h2supply.workflow import stages
from h2supply.workflow.layout import Layout

TABLES = ["4.2", "4.4", *(f"5.{number}" for number in range(1, 15))]
SENSITIVITY_FIGURES = ["tornado", "figure-5.11"]
_MAPS_PER_JOB = 12
_MOST_NETWORK_MAPS = 4
UNSERVED = "demand.stations.choice.unserved_eur_per_kg"
GAS, LIQUID, ONSITE, MIXED = "centralised-gas", "centralised-liquid", "decentralised", "mixed"
Inputs = dict[str, str | list[str]]


@dataclass(frozen=True)
class Exhibit:
    """A figure of a run, with its caption and the files that it is drawn from.

    `drawing` names a function in `report.figures`, which is called with `inputs` and `options`.
    """

    drawing: str
    caption: str
    inputs: Inputs
    options: dict[str, Any] = field(default_factory=dict)
    scenario: str | None = None  # whose places it shows, if not the run's first

    @property
    def shows_places(self) -> bool:
        """Whether the figure shows places, and so should name the run's proxy data under it."""
        return self.drawing in ("zones", "stations", "chains", "afir", "pathway")


def main_figures(layout: Layout) -> dict[str, Exhibit]:
    if not (declared := layout.config.headline):  # as when it has only a build-out with foresight
        return {}
    figures = {
        "costs": Exhibit(
            "costs", "Cost of hydrogen by component.", {"summary": f"{layout.results}/summary.csv"}
        ),
        "week": Exhibit(
            "week",
            "Electrolyser schedule against the price that it was planned on: the scenario with the "
            "most spare capacity, in its largest zone, over the week when prices vary most.",
            {
                "summaries": layout.scenario_files(declared),
                "prices": list(map(layout.prices_file, declared)),
            },
        ),
    }
    if first := next(filter(layout.feeds_back, declared), None):
        figures["price-duration"] = Exhibit(
            "price_duration",
            f"Power prices in order of height, before and after the load of {first}.",
            {"before": layout.prices_file(first), "after": f"{layout.results}/{first}/prices.csv"},
            {"scenario": first},
        )
    on_networks = [name for name in declared if layout.config.scenarios[name].own_network]
    for name in list(filter(layout.feeds_back, on_networks))[:_MOST_NETWORK_MAPS]:
        market = layout.market.jobs[layout.market.folder_of[name]]
        inputs: Inputs = {
            "prices": layout.market_file(name, "prices.csv"),
            "buses": layout.network_files(market, "buses.csv")[0],
            "branches": layout.network_files(market, "branches.csv")[0],
            "summary": f"{layout.results}/{name}/totals.json",
        }
        caption = f"Prices by bus, and the lines that the load of {name} congests."
        figures[f"network-{name}"] = Exhibit("network", caption, inputs)
    return _extension_figures(layout) | _planning_figures(layout) | figures


def maps(layout: Layout) -> dict[str, Exhibit]:
    """Return a map of the supply chain of every scenario, by the name of the figure."""
    found = {}
    for name in layout.config.scenarios:
        caption = f"Plants, stations and truck routes of {name}."
        zones, summaries = layout.sites_file(name, "zones.geojson"), layout.scenario_files([name])
        inputs: Inputs = {"zones": zones, "summaries": summaries}
        found[f"map-{name}"] = Exhibit("chains", caption, inputs, {"titles": [name]}, name)
    return found


def batches(layout: Layout, main: Iterable[str], paper: Iterable[str]) -> dict[str, list[str]]:
    """Return the names of the figures that each job draws.

    A job draws several, since starting it takes longer than drawing a figure.
    """
    found = {"figures": names} if (names := list(main)) else {}
    for name in paper:
        batch = "sensitivity_figures" if name in SENSITIVITY_FIGURES else "paper_figures"
        found.setdefault(batch, []).append(name)
    for number, scenario in enumerate(layout.mapped):
        batch = f"maps_{number // _MAPS_PER_JOB + 1}".removesuffix("_1")
        found.setdefault(batch, []).append(f"map-{scenario}")
    return found


def under_afir(layout: Layout) -> list[str]:
    """Return the names of the scenarios whose stations are sited by AFIR's rule."""
    stations = {name: layout.config.scenarios[name].demand.stations for name in layout.config.main}
    return [name for name, own in stations.items() if own.siting == "afir" and not own.file]


def evaluated(layout: Layout) -> list[str]:
    return [name for name in layout.config.main if layout.config.scenarios[name].evaluate.prices]


def _planning_figures(layout: Layout) -> dict[str, Exhibit]:
    config, figures = layout.config, {}
    for first in under_afir(layout)[:1]:
        caption = "The stations that the EU's spacing rule needs, and the gaps between them."
        findings = layout.demand_file(first, "afir.json")
        zones = layout.sites_file(first, "zones.geojson")
        figures["afir"] = Exhibit("afir", caption, {"findings": findings, "zones": zones})
    swept = [name for name in config.main if name in config.variants]
    swept = [name for name in swept if config.variants[name].key == UNSERVED]
    if swept := [name for name in swept if config.scenarios[name].demand.stations.are_chosen]:
        base = config.variants[swept[0]].base
        shown = [base, *(name for name in swept if config.variants[name].base == base)]
        caption = "The more hydrogen is worth, the more demand it pays to serve."
        figures["coverage"] = Exhibit(
            "coverage", caption, {"summaries": layout.scenario_files(shown)}
        )
    rules = {name: config.scenarios[name].supply.renewable.matching for name in config.main}
    if set(rules.values()) != {"none"}:
        everything: Inputs = {"summaries": layout.scenario_files(config.main)}
        caption = "Electrolysers by zone, with and without a renewable rule."
        figures["rules"] = Exhibit("rules", caption, everything)
        caption = "A week of the largest plant under the strictest rule, against what matches it."
        figures["matching"] = Exhibit("matching", caption, everything)
    supplies = {name: config.scenarios[name].supply for name in config.main}
    for first in [name for name, each in supplies.items() if each.works and not each.pipes][:1]:
        caption = "The largest works's electrolyser, over the week when its price varies most."
        figures["works"] = Exhibit("works", caption, {"summary": layout.scenario_files([first])[0]})
    if tried := evaluated(layout):
        caption = "Each plan on other years' prices, beside the best plan for that year alone."
        tables = layout.scenario_files(tried, "evaluation/years.csv")
        figures["years"] = Exhibit("years", caption, {"tables": tables}, {"names": tried})
    if steps := config.steps:
        caption = "What is built when. Pale plants and grey stations are from earlier years."
        zones = layout.sites_file(steps[0], "zones.geojson")
        inputs: Inputs = {"summaries": layout.scenario_files(steps), "zones": zones}
        figures["pathway"] = Exhibit("pathway", caption, inputs)
    return figures


def _extension_figures(layout: Layout) -> dict[str, Exhibit]:
    scenarios, first, figures = layout.config.scenarios, layout.config.main[0], {}
    if storing := [name for name in layout.config.main if scenarios[name].supply.storage.enabled]:
        caption = "Hydrogen in all tanks at midnight."
        figures["tanks"] = Exhibit("tanks", caption, {"summaries": layout.scenario_files(storing)})
    if (
        scenarios[first].market.reservoirs
        and not scenarios[first].own_network
        and layout.has_market(first)
    ):
        caption = "Water in the reservoirs, before any hydrogen is made."
        levels = layout.market_file(first, "reservoirs.csv")
        figures["reservoirs"] = Exhibit("reservoirs", caption, {"levels": levels})
    return figures


def paper_figures(layout: Layout) -> dict[str, Exhibit]:
    """Return the figures of the target `paper`, numbered as in the thesis."""
    _require_thesis_scenarios(layout)
    config, flat, seasonal = layout.config, f"{GAS}-flat", f"{GAS}-seasonal"
    zones = layout.sites_file(flat, "zones.geojson")
    generation = layout.market_file(flat, "generation.csv")
    fleets = config.scenarios[seasonal].demand.fleets
    figures = {
        "figure-4.3": Exhibit(
            "consumption",
            "Hydrogen consumption through the year, modelled from the temperature.",
            {"profile": layout.demand_file(seasonal, "profile.csv")},
            {"kg_per_100km": {name: fleet.kg_per_100km for name, fleet in fleets.items()}},
        ),
        "figure-4.4": Exhibit(
            "zones",
            "The bidding zones (a), and the candidate plant sites assigned to them (b).",
            {"zones": zones, "sites": layout.sites_file(flat)},
        ),
        **_grid_figure(layout, flat, zones),
        "figure-5.1": Exhibit(
            "mix",
            "The power mix: modelled for the study year, and measured in a past one.",
            {"generation": generation},
            {
                "year": config.scenarios[flat].horizon.year,
                "past_year": config.base.paper.past_year,
                "past_twh": config.base.paper.past_generation_twh,
            },
        ),
        "figure-5.2": Exhibit(
            "capacity", "Installed capacity by source and zone.", {"generation": generation}
        ),
        "figure-5.3": Exhibit(
            "stations",
            "Where the siting rules put the stations, for flat demand.",
            {"zones": zones, "stations": layout.demand_file(flat, "stations.csv")},
        ),
    }
    breakdowns = [f"{d}-{p}" for p in ("flat", "seasonal") for d in (GAS, LIQUID, ONSITE)]
    for number, scenario in enumerate(breakdowns, 4):
        summary = f"{layout.results}/{scenario}/summary.json"
        caption = f"Cost components of {scenario}."
        figures[f"figure-5.{number}"] = Exhibit("components", caption, {"summary": summary})
    pair = [flat, f"{LIQUID}-flat"]
    doubled = [variant_name(scenario, "prices", "doubled") for scenario in pair]
    for name, scenarios, case in (
        ("figure-5.10", pair, "flat demand"),
        ("figure-5.11", doubled, "doubled prices in the south"),
    ):
        figures[name] = Exhibit(
            "chains",
            f"Central plants and the stations that they supply, with {case}.",
            {"zones": zones, "summaries": layout.scenario_files(scenarios)},
            {"titles": ["(a) Gas", "(b) Liquid"]},
        )
    return figures | _tornado(layout)


def _grid_figure(layout: Layout, scenario: str, zones: str) -> dict[str, Exhibit]:
    settings = layout.config.scenarios[scenario]
    if not (lines := settings.market.grid.lines):
        return {}
    inputs: Inputs = {"zones": zones, "sources": [lines, str(settings.market.grid.buses)]}
    options = {"settings": stages.market(settings).settings}
    return {"figure-4.5": Exhibit("grid", "The transmission grid, as given.", inputs, options)}


def _tornado(layout: Layout) -> dict[str, Exhibit]:
    sweeps = layout.config.base.paper.tornado
    bases = {base for sweep in sweeps.values() for base in sweep.scenarios}
    if len(bases) != 1 or any(len(sweep.values) != 2 for sweep in sweeps.values()):
        raise InputError("paper.tornado: every entry needs the same one scenario, and two values.")
    (base,) = bases
    inputs: Inputs = {
        "base": f"{layout.results}/{base}/summary.json",
        "ends": layout.scenario_files(layout.config.made_by(sweeps)),
    }
    labels = {name.replace("-", " "): list(sweep.values) for name, sweep in sweeps.items()}
    caption = f"The cost of {base} when one setting changes and the plan is optimised again."
    return {"tornado": Exhibit("tornado", caption, inputs, {"labels": labels})}


def _require_thesis_scenarios(layout: Layout) -> None:
    designs = (GAS, LIQUID, ONSITE, MIXED)
    needed = [f"{design}-{profile}" for design in designs for profile in ("flat", "seasonal")]
    needed += [variant_name(f"{design}-flat", "prices", "doubled") for design in designs]
    if missing := [name for name in needed if name not in layout.config.scenarios]:
        raise InputError(
            f"The target paper needs the thesis's scenarios; missing {listing(missing)}."
        )
    if not all(map(layout.feeds_back, needed)):
        raise InputError(
            "The target paper needs the market and its feedback. Unset supply.prices and "
            "feedback.rounds."
        )
    if layout.config.scenarios[needed[0]].demand.stations.file:
        raise InputError("The target paper sites its own stations. Unset demand.stations.file.")
