import pandas as pd

from h2supply.report.replication import BY_CHANCE, replication
from h2supply.report.tables import Table, write_table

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


def test_latex_gets_names_as_text(tmp_path):
    cells = pd.DataFrame({"+25%": [1.234]}, pd.Index([r"A_1 & \input{x}"], name="Zone"))
    write_table("5.1", Table("Prices of a_b.", cells), tmp_path)
    latex = (tmp_path / "table-5.1.tex").read_text()
    assert r"Zone & +25\% \\" in latex
    assert r"A\_1 \& \textbackslash input\{x\} & 1.23 \\" in latex
