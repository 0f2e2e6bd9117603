"""Where each moved module is now, and the stand-in that answers at its old path."""

import warnings
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# From an old package to a new one. `old:new` was also renamed, and `.` is the package itself.
_MOVES = {
    ("", "solving"): "deadline solver",
    ("backends", "solving.backends"): ". base folding libraries linear options programs",
    ("demand", "demand"): "stations:stage",
    ("demand", "siting"): "first:required siting:thesis",
    ("facility_location", "facility_location"): "milp:shortlist",
    ("inputs", "inputs"): "series:named_series",
    ("readers", "readers.chain"): "existing links technology_data",
    ("readers", "readers.geodata"): """degrees fuel_stations grid places plants points population
        rasters roads shapes""",
    ("readers", "readers.tables"): """delimited habits markup numbers sheet source stamps table
        workbooks""",
    ("readers", "readers.timeseries"): "clock records review series timeline weekly",
    ("readers", "readers.words"): "units vocabulary zones",
    ("readers.layouts", "readers.timeseries.layouts"): """. columns entsoe entsoe_xml header labels
        network network_files nordpool plain pvgis recognise scales smhi svk time_columns times""",
    ("report", "report.charts"): "costs planning_charts power",
    ("report", "report.mapping"): "basemap maps planning_maps region_maps web_map",
    ("report", "report.pages"): """extensions main page planning_sections plans words
        workbook""",
    ("report", "supply"): "alternatives:why_not",
    ("report.pages", "supply"): "alternatives:why_not",
    ("report", "report.tabular"): "build_out renewable replication summary tables:thesis",
    ("report", "studies.backcast"): "backcast:report",
    ("report.biomass", "studies.biomass.report"): ". charts figures maps page",
    ("report.solar", "studies.solar.report"): ". figures maps page",
    ("report.wind", "studies.wind.report"): ". figures page",
    ("stations", "siting.afir"): ". corridors gaps output program rows shares siting:fewest",
    ("studies.biomass", "studies.biomass.config"): "settings economics geography idle",
    (
        "studies.biomass",
        "studies.biomass.preparation",
    ): "inputs cities fields sites pipelines prepare region",
    (
        "studies.biomass",
        "studies.biomass.optimisation",
    ): "problem costs chords model plan search check",
    ("studies.biomass", "studies.biomass.results"): "output curve sensitivity published",
    ("supply", "facility_location"): """choices:instance curve decomposed:search greedy local_search
        location:instance milp:shortlist penalties relaxation responses""",
    ("supply", "solving"): "resolver",
    ("supply", "supply.cost"): "costs:coefficients terms",
    ("supply", "supply.data"): """carriers existing inputs:tables links matching problem road_links
        technology_data""",
    ("supply", "model"): "balance:site",
    ("supply", "supply.optimisation"): """built:rescheduling candidates:facilities hourly
        suppliable""",
    ("supply", "supply.plant"): "envelope minimum_output operation plants:planners storage",
    ("supply", "supply.results"): "archive formats geojson output result",
    ("supply", "supply.solution"): "emissions investment plan",
    ("supply", "supply.verification"): "audit check ledger",
    ("supply.plant", "model"): "balance:site",
    ("workflow", "workflow.jobs"): "handover places",
}
# Where else an old module's names are.
_ALSO = {
    "inputs.series": "compat.reading",
    "readers.clock": "compat.reading",
    "readers.layouts.network": "compat.reading",
    "readers.table": "readers.tables.headings readers.tables.cells",
    "report.extensions": "compat.report",
    "report.main": "report.pages.plans",
    "solver": "compat.solving",
    "supply.costs": "compat.costs supply.cost.terms",
    "supply.curve": "compat.location",
    "supply.candidates": "supply.optimisation.decomposed",
    "supply.decomposed": "supply.optimisation.decomposed supply.optimisation.facilities",
    "supply.formats": "supply.solution.columns",
    "supply.location": "compat.location",
    "supply.matching": "model.matching supply.data.availability supply.data.tables",
    "supply.operation": "compat.members",
    "supply.plan": "compat.members solving.solver supply.optimisation.decisions",
    "supply.plants": "compat.members supply.optimisation.suppliable",
    "supply.problem": "compat.members supply.data.assembly",
    "supply.relaxation": "compat.location",
    "supply.storage": "compat.members",
    "workflow.handover": "compat.members",
}
_CHANGED = {"h2supply.supply.curve": ["Tangents"]}  # whose old form wins over the new one
_RENAMED = {
    "Candidates": "Facilities",
    "Choices": "Instance",
    "FIRST_LINKS_PER_STATION": "FIRST_LINKS_PER_CUSTOMER",
    "LINKS_PER_STATION": "LINKS_PER_CUSTOMER",
    "ONSITE": "OUTSIDE",
    "Sources": "InputNames",
    "best_sources": "best_assignment",
    "greedy_plan": "greedy_assignment",
}


def _path(*parts: str) -> str:
    return ".".join(["h2supply", *(part for part in parts if part.strip("."))])


MOVED = {
    _path(old, name.partition(":")[0]): _path(new, name.rpartition(":")[2])
    for (old, new), names in _MOVES.items()
    for name in names.split()
}


class _Forwarder(ModuleType):
    """A module that holds the old names, and passes each assignment on to the name's new module."""

    _homes: dict[str, tuple[ModuleType, str]]

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if name in vars(self).get("_homes", ()):
            setattr(*self._homes[name], value)


class _Loader:
    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _Forwarder(spec.name)

    def exec_module(self, module: Any) -> None:
        old = module.__name__
        warnings.warn(f"Use {MOVED[old]} in place of {old}.", DeprecationWarning, stacklevel=2)
        also = _ALSO.get(old.removeprefix("h2supply."), "").split()
        modules = list(map(import_module, [MOVED[old], *map(_path, also)]))
        homes = {name: (home, name) for home in modules[::-1] for name in vars(home)}
        homes |= {name: (modules[-1], name) for name in _CHANGED.get(old, ())}
        homes |= {name: homes[new] for name, new in _RENAMED.items() if new in homes}
        homes = {n: at for n, at in homes.items() if n[:2] != "__" and f"{old}.{n}" not in MOVED}
        vars(module).update({name: getattr(*at) for name, at in homes.items()}, _homes=homes)


def find_spec(name: str) -> ModuleSpec | None:
    if name not in MOVED:
        return None
    is_package = any(old.startswith(f"{name}.") for old in MOVED)
    return ModuleSpec(name, _Loader(), is_package=is_package)  # type: ignore[arg-type]
