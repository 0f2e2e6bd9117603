"""Reading a plan's files back."""

import io
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from h2supply import files
from h2supply.config.merge import overlay
from h2supply.config.renewable import against_article_6
from h2supply.errors import InputError
from h2supply.supply.data.existing import STANDS_AT
from h2supply.supply.data.offtakers import STATIONS, WORKS, Offtake
from h2supply.supply.results.formats import (
    DISPATCH_FILE,
    FORMAT_VERSION,
    INPUTS_FILE,
    LIMITS_FILE,
    OTHER_DESIGNS_FILE,
    PIPE_COLUMNS,
    PIPES_FILE,
    WHY_NOT_FILE,
    WORKS_COLUMNS,
    WORKS_FOLDER,
)
from h2supply.supply.solution.columns import CONTRACT_COLUMNS, link_modes, plant_carriers
from h2supply.supply.solution.sales import COLUMNS, WHY_FOR_DEMAND


@dataclass(frozen=True)
class Result:
    """A folder written by `h2supply solve`, or a scenario's folder. Files are read on demand."""

    folder: Path
    label: str | None = None  # a name other than its folder's

    @classmethod
    def beside(cls, file: files.PathLike) -> "Result":
        """Return the result that a file belongs to."""
        return cls(Path(file).parent)

    @property
    def name(self) -> str:
        return (
            self.label
            or (self.folder if self.folder.name.strip(".") else self.folder.resolve()).name
        )

    @cached_property
    def summary(self) -> dict[str, Any]:
        path = self.folder / "summary.json"
        if not path.is_file():
            raise InputError(f"{self.folder}: no finished result is here.")
        try:
            summary: dict[str, Any] = files.read_json(path)
        except ValueError as error:
            raise InputError(f"{path}: is damaged ({error}).") from None
        if "format_version" not in summary:
            raise InputError(f"{self.folder}: holds no plan of a supply chain.")
        if summary["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path}: written by a newer h2supply. Upgrade to read it.")
        return summary

    @cached_property
    def settings(self) -> dict[str, Any]:
        """The settings that the result was made with.

        Where an older format lacks a key whose default has since become another rule, the rule of
        its own time is filled in.
        """
        settings: dict[str, Any] = self.summary["settings"]
        if self.matching != "none" and "gain" not in settings["supply"]["renewable"]:
            return overlay(settings, {"supply.renewable.gain": "none"})
        return settings

    @property
    def cost_eur_per_kg(self) -> float:
        return float(self.summary["cost_eur_per_kg"])

    @property
    def components_eur_per_kg(self) -> pd.Series:
        return pd.Series(self.summary["components_eur_per_kg"])

    @cached_property
    def plants(self) -> pd.DataFrame:
        return files.read_csv(self.folder / "plants.csv", ("name", "zone")).set_index("name")

    @property
    def at_sites(self) -> pd.DataFrame:
        """The central plants, extensions and sources that supply stations, the largest first."""
        plants = self.plants[(self.plants["kind"].map(STANDS_AT) == "central") & self.has_stations]
        return plants.sort_values("capacity_mw", ascending=False)

    @property
    def offtake(self) -> Offtake:
        """The kind of offtaker that the plan supplies: stations or works.

        Either kind is listed in `served` and `stations`.
        """
        is_of_network = self.network and not self.of_works
        return WORKS if is_of_network or (self.plants["kind"] == "works").any() else STATIONS

    @property
    def has_stations(self) -> bool:
        return self.offtake is STATIONS

    @cached_property
    def of_works(self) -> "Result | None":
        """The result of the works beside the stations, or None if there are none."""
        return Result(self.folder / WORKS_FOLDER, self.name) if "works" in self.summary else None

    @property
    def parts(self) -> list["Result"]:
        return [self, self.of_works] if self.of_works else [self]

    @cached_property
    def works(self) -> pd.DataFrame:
        """The table of `works.csv`, by name. It is empty without works."""
        if self.has_stations and not self.of_works:
            return pd.DataFrame(columns=WORKS_COLUMNS, dtype=float).rename_axis("name")
        return files.read_csv(self.folder / "works.csv", ("name",)).set_index("name").astype(float)

    @property
    def network(self) -> dict[str, Any] | None:
        """What the works' shared pipes cost and save, or None if they were offered none."""
        return self.summary.get("network")

    @cached_property
    def pipes(self) -> pd.DataFrame:
        """The table of `pipes.csv`. It is empty without shared pipes."""
        table = pd.DataFrame(columns=PIPE_COLUMNS)
        if self.network:
            table = files.read_csv(self.folder / PIPES_FILE, ("from", "to"))
        return table.astype(dict.fromkeys(PIPE_COLUMNS[2:], float) | {"diameter_mm": int})

    @property
    def is_project(self) -> bool:
        """Whether it supplies only works, which have their own power or any other such option."""
        return "power_only_eur_per_year" in self.summary

    @cached_property
    def flows(self) -> dict[str, pd.DataFrame]:
        """Each project's hourly flows from `dispatch.csv`, by its plant's name."""
        if not self.is_project:
            return {}
        table = files.read_csv(self.folder / DISPATCH_FILE, ("time", "name"))
        table.index = pd.DatetimeIndex(table.pop("time").str[:16], name="time").as_unit("us")
        groups = table.groupby("name", sort=False)
        return {name: rows.drop(columns="name").astype(float) for name, rows in groups}

    @cached_property
    def project_series(self) -> dict[str, pd.DataFrame]:
        """The generators' availability and the reserves' prices, like `generators.wind`."""
        names = (n for n in self._input_names if n.startswith(("generators.", "reserves.")))
        return {name.removesuffix(".csv"): files.read_series(self.input(name)) for name in names}

    @cached_property
    def served(self) -> pd.DataFrame:
        """The stations as they were given."""
        table = files.read_csv(self.folder / "served.csv", ("name", "zone")).set_index("name")
        return table.astype(dict.fromkeys(["lat", "lon", "demand_kg_per_day"], float))

    @cached_property
    def stations(self) -> pd.DataFrame:
        """The stations, with the `plant` that serves each, and its `distance_km`.

        Under the costing for planning, each also has its `mode` and its `cost_eur_per_kg`.
        """
        links = files.read_csv(self.folder / "links.csv", ("station", "plant"))
        table = self.served.join(links.set_index("station"))
        if "why" in table:  # Format 3 claimed a profit, which the choice does not look at.
            table["why"] = table["why"].str.replace("its sales pay for it", WHY_FOR_DEMAND)
        return table

    @property
    def choice(self) -> dict[str, Any] | None:
        """The total cost of stations and supply, and its gap, or None for given stations."""
        return self.summary.get("choice")

    @cached_property
    def sales(self) -> pd.DataFrame:
        """Each point's `station`, `distance_km` and demand. It is empty for given stations."""
        if not self.choice:
            return pd.DataFrame(columns=COLUMNS).rename_axis("point")
        table = files.read_csv(self.folder / "sales.csv", ("point", "station")).set_index("point")
        return table.astype(dict.fromkeys(COLUMNS[1:], float))

    @cached_property
    def points(self) -> pd.DataFrame:
        """The points of demand, with each one's position, terms, `station` and `distance_km`."""
        given = files.read_csv(self.input("demand.csv"), ("name",)).set_index("name")
        given = given.astype(dict.fromkeys(given.columns.drop("on_corridor"), float))
        return given.join(self.sales[["station", "distance_km"]]).rename_axis("point")

    @cached_property
    def features(self) -> list[dict[str, Any]]:
        """The features of `background.geojson`, such as zones and roads, then `network.geojson`."""
        paths = (self.folder / f"{name}.geojson" for name in ("background", "network"))
        return [
            each for path in paths if path.is_file() for each in files.read_json(path)["features"]
        ]

    def features_of(self, kind: str) -> list[dict[str, Any]]:
        """Return the GeoJSON features of one kind.

        The kinds are `plant`, `station`, `link`, `pipe`, `demand`, `zone`, `roads` and `corridors`.
        """
        return [each for each in self.features if each["properties"]["feature"] == kind]

    @cached_property
    def routes(self) -> dict[str, list[list[float]]]:
        """The course of each station's link, as `lon, lat`."""
        links = self.features_of("link")
        return {link["properties"]["station"]: link["geometry"]["coordinates"] for link in links}

    @cached_property
    def station_costs(self) -> dict[str, float | None]:
        """The LCOH at each station, in EUR per kg. Results of format 1 do not hold it."""
        stations = (station["properties"] for station in self.features_of("station"))
        return {station["name"]: station.get("cost_eur_per_kg") for station in stations}

    @cached_property
    def contracts(self) -> pd.DataFrame:
        """The table of `contracts.csv`, by plant and PPA. It is empty without a renewable rule."""
        if (path := self.folder / "contracts.csv").is_file():
            return files.read_csv(path, ("plant", "contract"))
        return pd.DataFrame(columns=CONTRACT_COLUMNS)

    @cached_property
    def availability(self) -> dict[str, pd.DataFrame]:
        """Each PPA's yield as a share of its capacity, by hour and zone."""
        contracts = self.summary["settings"]["supply"].get("renewable", {}).get("contracts", {})
        names = {
            name: f"availability-{number}.csv" for number, name in enumerate(contracts, start=1)
        }
        return {
            n: files.read_series(self.input(file))
            for n, file in names.items()
            if self.has_input(file)
        }

    @property
    def matching(self) -> str:
        """The period of matching of the result's renewable rule, or `none`."""
        return str(self.summary["settings"]["supply"].get("renewable", {}).get("matching", "none"))

    @property
    def year(self) -> int:
        """The year that the result was planned for."""
        stated = self.summary["settings"]["supply"].get("year")
        years = self.summary.get("years_eur_per_kg") or self.series("production").index.year[:1]
        return int(stated or max(years))

    @property
    def days(self) -> int:
        """The number of days in the horizon that the result was planned on."""
        if self.has_input("profile.csv"):
            return len(files.read_csv(self.input("profile.csv")))
        return len(self.series("load")) // 24

    @property
    def meets_article_6(self) -> bool:
        """Whether the result has a renewable rule, and one that the EU accepts in its year."""
        return self.matching != "none" and not against_article_6(self.matching, self.year)

    @property
    def ppas_not_additional(self) -> dict[str, list[str]]:
        """The PPAs with existing generators where the EU asks for new ones, by zone.

        Those of the works are included.
        """
        found: dict[str, list[str]] = {}
        for part in self.parts:
            found |= part.summary.get("emissions", {}).get("ppas_not_additional", {})
        return found

    @property
    def counts_as_renewable(self) -> bool:
        """Whether the EU accepts both the result's period of matching and its PPAs."""
        return self.meets_article_6 and not self.ppas_not_additional

    @property
    def take_or_pay_eur(self) -> float:
        """The EUR a year that the PPAs oblige the plants and works to pay, whatever they sell."""
        offered = self.settings["supply"].get("renewable", {}).get("contracts", {})
        return sum(
            offered[row.contract]["price_eur_per_mwh"] * row.yield_mwh_per_year
            for part in self.parts
            for row in part.contracts.itertuples()
        )

    @cached_property
    def limits(self) -> pd.DataFrame:
        """Each limit's `value, at_least, at_most, binds, shadow_price`, by its name."""
        if not (path := self.folder / LIMITS_FILE).is_file():
            columns = ["value", "at_least", "at_most", "binds", "shadow_price"]
            return pd.DataFrame(columns=columns).rename_axis("name")
        table = files.read_csv(path, ("name",)).set_index("name")
        return table.astype(dict.fromkeys(table.columns.drop("binds"), float))

    @property
    def other_sites(self) -> pd.DataFrame | None:
        """The table of `why-not.csv` by site, or None until `h2supply why-not` has written it."""
        path = self.folder / WHY_NOT_FILE
        return read_why_not(path) if path.is_file() else None

    @property
    def other_designs(self) -> pd.Series | None:
        """The LCOH by design, or None until `h2supply why-not` has written `other-designs.csv`."""
        if not (path := self.folder / OTHER_DESIGNS_FILE).is_file():
            return None
        return files.read_csv(path, ("design",)).set_index("design")["cost_eur_per_kg"]

    def has_input(self, name: str) -> bool:
        """Return whether `inputs.zip` has this file. Results of format 1 have none."""
        return name in self._input_names

    def input(self, name: str) -> io.BytesIO:
        if not self.has_input(name):
            raise InputError(f"{self.folder / INPUTS_FILE}: has no {name}.")
        with zipfile.ZipFile(self.folder / INPUTS_FILE) as archive:
            return io.BytesIO(archive.read(name))

    @cached_property
    def _input_names(self) -> list[str]:
        try:
            with zipfile.ZipFile(self.folder / INPUTS_FILE) as archive:
                return archive.namelist()
        except FileNotFoundError:
            return []
        except zipfile.BadZipFile:
            raise InputError(f"{self.folder / INPUTS_FILE}: is damaged.") from None

    @property
    def is_planning(self) -> bool:
        """Whether the result has real costs, and not the thesis's."""
        return self.summary["settings"]["supply"].get("costing") == "planning"

    @property
    def carriers(self) -> pd.Series:
        """The carrier of each plant."""
        return plant_carriers(self.plants, self.summary["settings"]["supply"]["carrier"])

    @property
    def modes(self) -> pd.Series:
        """The mode by which each station gets its hydrogen."""
        return link_modes(self.stations, self.plants, self.summary["settings"]["supply"]["carrier"])

    def series(self, name: str) -> pd.DataFrame:
        """Read a time series: `production`, `load` or `prices` by hour, or `storage`.

        The tanks' levels in `storage` are those at each midnight, or for works at the end of each
        hour.
        """
        return files.read_series(self.folder / f"{name}.csv")


def read_why_not(path: files.PathLike) -> pd.DataFrame:
    return files.read_csv(path, ("site", "zone", "instead")).set_index("site")
