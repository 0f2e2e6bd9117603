"""The report reads what `h2supply why-not` has written, and solves nothing itself."""

import pytest

import h2supply
from builders import planning_tables
from h2supply.cli.main import main


@pytest.mark.slow
def test_the_command_stores_the_other_designs_and_the_report_names_the_next_best(tmp_path):
    sites, stations, prices, _ = planning_tables(1, 2, 3, days=1)
    given = {"sites": sites, "stations": stations, "prices": prices, "use": "planning"}
    plan = h2supply.solve(**given, design="centralised", carrier="gas", out=tmp_path)
    assert plan.other_designs is None
    assert main(["why-not", "--plan", str(tmp_path)]) == 0
    on_site = h2supply.solve(**given | {"sites": None}, design="decentralised")
    assert plan.other_designs["decentralised"] == pytest.approx(on_site.cost_eur_per_kg)
    page = h2supply.write_report(tmp_path).read_text()
    assert f"the {plan.other_designs.idxmin()} design, at {plan.other_designs.min():.2f}" in page
    assert "Why not elsewhere?" in page
