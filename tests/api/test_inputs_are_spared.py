"""No call overwrites or removes one of its inputs."""

import pytest

import h2supply
from h2supply import files
from h2supply.errors import InputError
from two_days import PRICES, STATIONS, WORKS, on_site


def refused(call, path):
    before = path.read_bytes()
    with pytest.raises(InputError, match="would overwrite"):
        call()
    assert path.read_bytes() == before


def test_saving_spares_the_table_of_works_though_it_was_edited(tmp_path):
    WORKS.to_csv(path := tmp_path / "works.csv", index=False)
    plan = h2supply.solve(works=path, prices=PRICES[:24])
    refused(lambda: plan.save(tmp_path), path)
    WORKS.assign(demand_kg_per_day=1).to_csv(path, index=False)
    on_site(out=tmp_path)
    refused(lambda: plan.save(tmp_path), path)
    refused(lambda: h2supply.solve(works=WORKS, prices=PRICES, out=tmp_path), path)


@pytest.mark.parametrize("name", ["served.csv", "sales.csv"])
def test_saving_neither_replaces_nor_removes_another_input(tmp_path, name):
    STATIONS.to_csv(path := tmp_path / name, index=False)
    plan = h2supply.load(on_site(stations=path, out=tmp_path / "first").folder)
    refused(lambda: plan.save(tmp_path), path)


@pytest.mark.slow
def test_a_later_plan_spares_the_one_that_it_starts_from_and_replaces_any_other(tmp_path):
    first, other = (
        on_site(out=tmp_path / "first"),
        on_site(stations=STATIONS[:1], out=tmp_path / "other"),
    )
    later = on_site(existing=first)
    refused(lambda: later.save(first.folder), first.folder / "plants.csv")
    assert len(later.save(other.folder).stations) == 2


def test_an_evaluation_and_a_report_spare_inputs_too(tmp_path):
    STATIONS.to_excel(book := tmp_path / "results.xlsx", index=False)
    files.write_series(PRICES, prices := tmp_path / "years.csv", 1)
    plan = on_site(stations=book)
    refused(lambda: h2supply.evaluate(plan, prices).save(tmp_path), prices)
    refused(lambda: h2supply.write_report(plan, out=tmp_path), book)
    refused(lambda: h2supply.business_case(plan, 9, out=tmp_path), book)
