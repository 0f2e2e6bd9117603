from collections import defaultdict

import pandas as pd
import pytest

from h2supply.config.base import BUNDLED_DIR
from h2supply.config.merge import read_yaml
from h2supply.report.tabular.replication import AGREES, BY_CHANCE, UNEXPLAINED, replication
from h2supply.report.tabular.thesis import Table, write_table

PUBLISHED = """
reasons: {other: Because., special: An erratum., luck: Luck.}
offsetting: [luck]
values:
  - in: Table 1
    rows: [a, b, c, d, absent]
    columns: {x: 0.3 2.00 2.00 5 9}
    reason: other
    except: {c: special, d: luck}
"""


def test_only_real_differences_get_a_reason(tmp_path):
    (tmp_path / "published.yaml").write_text(PUBLISHED)
    ours = {"1": Table("", pd.DataFrame({"x": {"a": 0.34, "b": 2.5, "c": 1.0, "d": 5}}))}
    summary = pd.DataFrame(columns=["scenario", "capacity_mw", "central_plants"])
    generation = pd.DataFrame({"carrier": ["wind"], "energy_twh": [1.0]})
    table = replication(tmp_path / "published.yaml", ours, summary, generation)
    assert list(table["note"]) == ["Agrees.", "Because.", "An erratum.", BY_CHANCE + "Luck."]
    assert list(table["difference"].round(2)) == [0.04, 0.5, -1, 0]


def notes(prices=(4.28, 1.88, 8.21, 8.19), capacity_mw=170, factor=1.0):
    """The notes of a run with these prices, whose other values are the published × a factor."""
    thesis, cells = BUNDLED_DIR / "sweden/published.yaml", defaultdict(lambda: defaultdict(dict))
    for entry in read_yaml(thesis)["values"]:
        for column, values in entry["columns"].items():
            ours = [factor * float(value) for value in values.split()]
            cells[entry["in"]][column] |= dict(zip(entry["rows"], ours, strict=True))
    cells["Table 5.3"]["Before"] = dict(zip(["SE1", "SE2", "SE3", "SE4"], prices, strict=True))
    tables = {name.split()[1]: Table("", pd.DataFrame(table)) for name, table in cells.items()}
    scenarios = [*cells["Section 5.2"]["capacity (MW)"], "decentralised-seasonal"]
    summary = pd.DataFrame({"scenario": scenarios, "capacity_mw": capacity_mw, "central_plants": 3})
    summary["demand_t_per_year"] = 0.78 * factor * capacity_mw * 8760 / 50
    generation = pd.DataFrame({"carrier": ["wind"], "energy_twh": [1.0]})
    return replication(thesis, tables, summary, generation, 50).set_index("quantity")["note"]


def test_values_that_gave_a_parameter_are_calibrated_and_do_not_agree():
    note = notes()
    calibrated = note[note.str.startswith("Calibrated")].str.extract(": (.*) was")[0]
    assert calibrated.to_dict() == {
        "Section 5.2: decentralised-seasonal, capacity factor (%)": "the peak of demand",
        "Table 5.5: TCC, Gas (EUR/kg)": "the WACC",
        "Table 5.5: SCC, Gas (EUR/kg)": "the WACC",
        "Table 5.5: CCC, Liquid (EUR/kg)": "the WACC",
        "Table 5.6: PCC, Decentralised (EUR/kg)": "the WACC",
        "Table 5.6: SCC, Decentralised (EUR/kg)": "the WACC",
        "Table 5.6: SOC, Decentralised (EUR/kg)": "the price of power at stations",
    }
    assert note[calibrated.index].str.endswith("so it is no test.").all()
    assert note["Table 5.5: SCC, Liquid (EUR/kg)"] == AGREES


@pytest.mark.parametrize(
    ("words", "holds", "fails"),
    [
        ("one (mean )?price", {}, {"prices": (37, 37, 50, 50)}),
        ("cheap SE2", {}, {"prices": (37, 20, 50, 50)}),
        ("prices are higher|our higher prices", {}, {"prices": (3, 3, 3, 3)}),
        ("higher than the published", {}, {"factor": 0.5}),
        ("smaller ratio", {}, {"prices": (10, 10, 90, 90)}),
        ("15% gap", {}, {"capacity_mw": 400}),
        ("gives 0.355", {"factor": 0.355 / 0.29}, {}),
        ("prices cannot come|do not reproduce", {}, {"prices": (4.28, 1.88, 8.21, 8.19)}),
    ],
)
def test_a_reason_is_given_only_where_its_premise_holds(words, holds, fails):
    def said(changes):
        return notes(**{"prices": (12, 12, 12, 12), "factor": 1.5} | changes).str.count(words).any()

    assert said(holds)
    assert not said(fails)


def test_a_difference_without_a_reason_says_so():
    assert notes(factor=1.5)["Table 5.1: mixed, Cost (EUR/kg)"] == UNEXPLAINED


def test_latex_gets_names_as_text(tmp_path):
    cells = pd.DataFrame({"+25%": [1.234]}, pd.Index([r"A_1 & \input{x}"], name="Zone"))
    write_table("5.1", Table("Prices of a_b.", cells), tmp_path)
    latex = (tmp_path / "table-5.1.tex").read_text()
    assert r"Zone & +25\% \\" in latex
    assert r"A\_1 \& \textbackslash input\{x\} & 1.23 \\" in latex
