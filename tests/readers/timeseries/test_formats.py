"""ENTSO-E's XML and Excel exports, PyPSA's networks, and formats that are not read."""

import pandas as pd
import pytest

from h2supply import files
from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.geodata import places
from h2supply.readers.timeseries.series import read_hourly, read_observed, read_prices

SE3 = "10Y1001A1001A46L"


def curve(points, more="", step=60, domain="in_Domain", value="price.amount"):
    listed = "".join(
        f"<Point><position>{n}</position><{value}>{v}</{value}></Point>" for n, v in points.items()
    )
    return (
        f"<TimeSeries><{domain}.mRID>{SE3}</{domain}.mRID>{more}<Period><timeInterval>"
        "<start>2025-02-02T23:00Z</start><end>2025-02-03T03:00Z</end></timeInterval>"
        f"<resolution>PT{step}M</resolution>{listed}</Period></TimeSeries>"
    )


def tag(name, text):
    return f"<{name}>{text}</{name}>"


def document(kind, *parts):
    return (
        f'<GL_MarketDocument xmlns="urn:x">{tag("type", kind)}{"".join(parts)}</GL_MarketDocument>'
    )


def test_a_point_left_out_repeats_the_last(write):
    sequence = tag("classificationSequence_AttributeInstanceComponent.position", 2)
    intraday = tag("contract_MarketAgreement.type", "A07")
    others = curve({1: 99}, sequence), curve({1: 98}, intraday), curve({1: 97}, step=15)
    path = write(document("A44", *others, curve({1: 5, 3: 7.125}, tag("curveType", "A03"))))
    prices = read_hourly(path, "price")["SE3"]
    assert (prices.index[0].hour, prices.tolist()) == (0, [5, 5, 7.125, 7.125])
    path = write(document("A44", curve({1: 5, 3: 7}, tag("curveType", "A01"))))
    assert read_observed(path, "price")["SE3"].tolist() == [5, 7]


def test_load_and_generation_in_xml(write):
    def power(points, side, kind=None):
        more = tag("MktPSRType", tag("psrType", kind)) if kind else ""
        return curve(points, more, domain=f"{side}BiddingZone_Domain", value="quantity")

    path = write(document("A65", power({1: 900}, "out")))
    assert read_hourly(path, "load")["SE3"].tolist() == [900] * 4
    with pytest.raises(InputError, match="of load, not of price"):
        read_prices(path)
    kinds = power({1: 1, 4: 2}, "in", "B18"), power({1: 10}, "in", "B19")
    path = write(document("A75", *kinds, power({1: 7}, "out", "B19"), power({1: 5}, "in", "B16")))
    assert read_hourly(path, "wind")["SE3"].tolist() == [11, 11, 11, 12]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document("A44", curve({1: 5}, tag("currency_Unit.name", "PLN"))), "prices are in PLN"),
        (document("A44", curve({9: 5})), "point 9 lies outside"),
        (document("A44", curve({1: 5}))[:-30], "XML, but damaged"),
        (document("A85", curve({1: 5})), "XML of type A85"),
        (document("A65", tag("process.processType", "A01")), "process A01"),
        (tag("Acknowledgement_MarketDocument", tag("Reason", tag("text", "No data"))), "No data"),
        ('<?xml version="1.0"?>\n<Workbook><Row/></Workbook>', r"is XML \(<Workbook>\)"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "defines entities"),
        ('{"unix_seconds": [1, 2],\n"price": [3, 4]}', "is JSON"),
        ('{"time": 1}\n{"time": 2}', "is JSON"),
        ("[[1, 2], [3, 4]]", "is JSON"),
    ],
)
def test_what_is_not_read_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        read_prices(write(text))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"elements": []}', "is JSON, but not GeoJSON"),
        ("a.osm", '<osm version="0.6"><node/></osm>', r"is XML \(<osm>\)"),
    ],
)
def test_places_that_are_not_read_are_named(write, name, text, message):
    with pytest.raises(InputError, match=message):
        places.read_sites(write(text, name))


@pytest.mark.parametrize("repeat_header", [False, True])
@pytest.mark.parametrize("date_first", [False, True])
def test_the_old_excel_export(workbook, repeat_header, date_first):
    rows = [["Day-ahead Prices"], ["Day-ahead Prices [12.1.D]"]]
    rows += [["08.07.2023 00:00 - 10.07.2023 00:00 - CET/CEST"], []]
    header = [["MTU", "BZN|SE3"], [None, "Day-ahead Price"], [None, "[EUR/MWh]"]]
    for day in (8, 9):
        date, head = [[f"0{day}.07.2023"]], header if repeat_header or day == 8 else []
        rows += date + head if date_first else head + date
        rows += [[f"{h:02}:00 - {(h + 1) % 24:02}:00", f"{day}{h:02}.50"] for h in range(24)] + [[]]
    prices = read_hourly(workbook(Sheet=rows), "price")["SE3"]
    assert (len(prices), prices["2023-07-08 00:00"], prices.iloc[-1]) == (48, 801.5, 923.5)


def new_export(title, *header):
    rows = [[title], ["08/07/2025 00:00 - 09/07/2025 00:00 (UTC)"], [], *header]
    return [*rows, *([f"08/07/2025 0{h}:00:00 - 08/07/2025 0{h + 1}:00:00", 9, h] for h in (0, 1))]


@pytest.mark.parametrize("merged", [False, True])
def test_the_new_excel_export(workbook, merged):
    time, zone = (None, None) if merged else ("MTU", "BZN|DE-LU")
    rows = new_export(
        "Energy Prices [12.1.D]",
        ["MTU", "BZN|DE-LU", zone],
        [time, "Sequence 2", "Sequence 1"],
        [time, "Day-ahead (EUR/MWh)", "Day-ahead (EUR/MWh)"],
    )
    prices = read_hourly(workbook(Sheet=rows), "price")["DE-LU"]
    assert (prices.index[0], prices.tolist()) == (pd.Timestamp("2025-07-08 01:00"), [0, 1])

    headings = [time, "Day-ahead Total Load Forecast (MW)", "Actual Total Load (MW)"]
    path = workbook(Sheet=new_export("Total Load [6.1.A]", ["MTU", "BZN|DE-LU", zone], headings))
    assert read_hourly(path, "load")["DE-LU"].tolist() == [0, 1]
    with pytest.raises(InputError, match="not of price"):
        read_prices(path)

    headings = [time, "Wind Offshore (MW)", "Wind Onshore (MW)"]
    rows = new_export("Actual Generation [16.1.B&C]", ["MTU", "BZN|DE-LU", zone], headings)
    assert read_hourly(workbook(Sheet=rows), "wind")["DE-LU"].tolist() == [9, 10]


@pytest.fixture(params=["netcdf", "csv_folder"])
def saved(request, tmp_path):
    """Solve a day of two-hour steps with PyPSA itself, and save it."""
    import pypsa

    def saved(solved=12, **generator):
        network = pypsa.Network(snapshots=pd.date_range("2030", periods=12, freq="2h"))
        network.snapshot_weightings.loc[:, :] = 2
        for bus, cost in {"Dear": list(range(10, 22)), "Free": 0}.items():
            network.add("Bus", bus)
            network.add("Load", bus, bus=bus, p_set=10)
            network.add("Generator", bus, bus=bus, p_nom=50, marginal_cost=cost, **generator)
        if solved:
            network.optimize(
                network.snapshots[:solved], log_to_console=False, include_objective_constant=False
            )
        network.add("Bus", "Later")
        getattr(network, f"export_to_{request.param}")(path := tmp_path / "network")
        return path

    return saved


@pytest.mark.system
@pytest.mark.filterwarnings("ignore")
class TestNetworks:
    def test_steps_are_held_and_a_solved_zero_stays(self, saved, caplog):
        path = saved()
        prices = read_prices(path, Reading(naive_time="standard"))
        assert prices.to_dict("list") == {
            "Dear": [10 + h // 2 for h in range(24)],
            "Free": [0] * 24,
        }
        assert "naive_time" not in caplog.text
        with pytest.raises(InputError, match="bus Later was never solved"):
            read_prices(path, zones=["Later"])
        assert len(files.checksum(path)) == 64

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({"solved": 5}, "7 of its 12 snapshots were never solved, from 2030-01-01 10:00"),
            ({"solved": 0}, "no objective value"),
            ({"committable": True}, "mixed-integer problem has no duals"),
        ],
    )
    def test_refusals(self, saved, options, message):
        with pytest.raises(InputError, match=message):
            read_prices(saved(**options), zones=["Dear"])
