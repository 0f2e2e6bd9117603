"""Invented rows in the publishers' layouts."""

import subprocess
import sys
from datetime import datetime

import pandas as pd
import pytest

from h2supply.errors import InputError
from h2supply.readers.geodata import plants
from h2supply.readers.geodata.population import read_population
from h2supply.readers.networks import pypsa_options
from h2supply.readers.timeseries import weekly
from h2supply.readers.timeseries.series import read_daily, read_hourly


def by_hour(frame, column):
    return {time.hour: value for time, value in frame[column].items()}


def test_entsoe_old_prices_in_spring(write):
    path = write(
        [
            '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|NO2"',
            '"26.03.2023 01:00 - 26.03.2023 02:00","1.5","EUR"',
            '"26.03.2023 02:00 - 26.03.2023 03:00","",""',
            '"26.03.2023 03:00 - 26.03.2023 04:00","-2.5","EUR"',
        ]
    )
    assert by_hour(read_hourly(path, "price"), "NO2") == {1: 1.5, 2: -2.5}
    with pytest.raises(InputError, match="export of price, not of load"):
        read_hourly(path, "load")
    with pytest.raises(InputError, match="row 2, column 'Currency': prices are in NOK"):
        read_hourly(write(path.read_text().replace('"EUR"', '"NOK"')), "price")


def test_entsoe_new_prices_in_autumn(write):
    lines = [
        '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)"',
        '"26/10/2025 02:00:00 (CET) - 26/10/2025 03:00:00","BZN|DE-LU","Sequence 1","2"',
        '"26/10/2025 02:00:00 (CET) - 26/10/2025 03:00:00","BZN|DE-LU","Sequence 2","9"',
        '"26/10/2025 02:00:00 (CEST) - 26/10/2025 02:00:00 (CET)","BZN|DE-LU","Sequence 1","1"',
    ]
    assert by_hour(read_hourly(write(lines), "price"), "DE-LU") == {1: 1, 2: 2}


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Time (UTC),Total Load Forecast [MW] - BZN|FI,Actual Total Load [MW] - BZN|FI",
            "01.07.2023 00:00 - 01.07.2023 01:00,N/A,700",
        ],
        [
            "MTU (EET/EEST),Area,Actual Total Load (MW),Day-ahead Total Load Forecast (MW)",
            "01/07/2023 03:00 - 01/07/2023 04:00,BZN|FI,700,650",
        ],
    ],
)
def test_entsoe_load(write, lines):
    assert by_hour(read_hourly(write(lines), "load"), "FI") == {1: 700}


def test_entsoe_generation(write):
    types = ("Solar", "Wind Offshore", "Wind Onshore")
    old = [
        "Area,MTU," + ",".join(f"{name}  - Actual Aggregated [MW]" for name in types),
        "Denmark (DK),01.07.2023 05:00 - 01.07.2023 06:00 (CET/CEST),7,n/e,20",
        "Denmark (DK),01.07.2023 06:00 - 01.07.2023 07:00 (CET/CEST),7,5,30",
    ]
    new = ["MTU (UTC),Area,Production Type,Generation (MW)"] + [
        f"01/07/2023 0{hour}:00:00 - 01/07/2023 0{hour + 1}:00:00,Denmark (DK),{name},{mw}"
        for name, output in zip(types, [(7, 7), ("n/e", 5), (20, 30)], strict=True)
        for hour, mw in enumerate(output, start=3)
    ]
    for lines in (old, new):
        assert by_hour(read_hourly(write(lines), "wind"), "DK") == {4: 20, 5: 35}


def test_svenska_kraftnat(write):
    path = write(
        [
            " ;Timmätt förbr;Ospec.;Timmätta;Vindkraft;Kärnkraft;;",
            ";exkl. avk.last;förbrukning;förluster;produktion;produktion;;",
            "2022;SE3;SE3;SE3;SE1;SE3;;",
            ";MWh;MWh;MWh;MWh;MWh;;",
            ";;;;;;;",
            "1.7.2022 0:00;-4 000;-1;-0.5;10;6 000;;stray",
            "1.7.2022 1:00;-5 000;-;-0.5;20;6 000;;",
        ]
    )
    assert by_hour(read_hourly(path, "load"), "SE3") == {0: 4001.5, 1: 5000.5}
    assert by_hour(read_hourly(path, "wind"), "SE1") == {0: 10, 1: 20}
    with pytest.raises(InputError, match="not price"):
        read_hourly(path, "price")


def nord_pool(title, headings, *rows):
    return [title, "Data was last updated 01-01-2023", f";Hours;{headings}", *rows]


def test_nord_pool_prices(write):
    rows = ["30-10-2022;02\u00a0-\u00a003;1,5;3;", "30-10-2022;02\u00a0-\u00a003;2,5;;4"]
    path = write(nord_pool("Elspot Prices in EUR/MWh", "Tromsø;EE;EE", *rows), encoding="latin-1")
    prices = read_hourly(path, "price")
    assert by_hour(prices, "NO4") == {1: 1.5, 2: 2.5}
    assert by_hour(prices, "EE") == {1: 3, 2: 4}
    with pytest.raises(InputError, match="not a file of load"):
        read_hourly(path, "load")


def test_nord_pool_links(write):
    row = "01-02-2022;00 - 01;-300;200"
    path = write(nord_pool("Exchange SE connections in MWh, MW", "SE net exchange;SE1 - FI", row))
    flows = read_hourly(path, "exchange")
    assert flows.loc["2022-02-01 00:00"].to_dict() == {"SE1>FI": -200, "SE>abroad": 300}
    path = write(nord_pool("Elspot capacities SE in MW", "FI > SE1;SE1 > FI", row))
    assert by_hour(read_hourly(path, "transfer_capacity", zones=["SE1>FI"]), "SE1>FI") == {0: 200}


def test_smhi(write):
    lines = ["Stationsnamn;Stationsnummer", "Exempel;1", ""]
    lines += ["Datum;Tid (UTC);Lufttemperatur;Kvalitet;;Tidsutsnitt:"]
    lines += ["2022-01-01;06:00:00;-1.0;G;;A note", "2022-01-01;18:00:00;4.0;G", ";;;;;More notes"]
    assert read_daily(write(lines), "temperature").to_dict() == {datetime(2022, 1, 1): 1.5}
    with pytest.raises(InputError, match="Vindhastighet"):
        read_daily(
            write([s.replace("Lufttemperatur", "Vindhastighet") for s in lines]), "temperature"
        )


def test_pvgis(write):
    lines = ["Latitude (decimal degrees):\t50.0", "Nominal power of the PV system (kWp):\t2.0"]
    lines += ["time,P,G(i),H_sun,T2m", "20220601:1011,500.0,300.0,50.0,18.5"]
    lines += ["20220601:1111,1000.0,600.0,55.0,19.5", "", "P: PV system power (W)"]
    assert by_hour(read_hourly(write(lines), "solar"), "capacity_factor") == {11: 0.25, 12: 0.5}
    assert by_hour(read_hourly(write(lines), "weather"), "G(i)") == {11: 300, 12: 600}


@pytest.mark.filterwarnings("ignore:numpy.ndarray size changed")
@pytest.mark.slow
def test_a_solved_network(tmp_path):
    import pypsa

    with pypsa_options():
        network = pypsa.Network(snapshots=pd.date_range("2030", periods=2, freq="h"))
        network.add("Bus", ["North", "South"])
        network.export_to_netcdf(unsolved := tmp_path / "unsolved.nc")
        network.buses_t.marginal_price["North"] = [1.234, 5]
        network.export_to_netcdf(solved := tmp_path / "network.nc")
    assert read_hourly(solved, "price").to_dict("list") == {"North": [1.234, 5], "South": [0, 0]}
    with pytest.raises(InputError, match="solved"):
        read_hourly(unsolved, "price")


def test_weekly_hydro(write):
    path = write(["Hydro reservoir in GWh;;", ";NO;SE", "53 - 20;10;20", "01 - 21;11;21"])
    assert weekly.read_reservoirs(path)["SE"].to_dict() == {(2020, 53): 20, (2021, 1): 21}
    header = "zone,week,year,Cumulated inflow into reservoirs per week in GWh"
    path = write([header, "SE01,1,1990,5.5", "SE01,53,1990,NA"])
    assert weekly.read_inflow(path)["SE1"].to_dict() == {(1990, 1): 5.5}


def test_population_by_year(write):
    rows = ['"00 Riket";90;99', '"23 Jämtlands län";30;33', '"2321 Åre";10;11', '"2303 By";20;22']
    path = write(['"region";"2020";"2021"', *rows], encoding="latin-1")
    assert read_population(path).to_dict() == {"Åre": 11, "By": 22}
    assert read_population(path, year=2020).to_dict() == {"Åre": 10, "By": 20}
    with pytest.raises(InputError, match="only for 2020 to 2021"):
        read_population(path, year=2030)


def test_population_in_the_annual_report(workbook):
    rows = [["Folkmängd 31 december 2022"], ["Kommun", "Kommunnamn", "Folkmängd"]]
    rows += [[None, "Riket", 99], ["01", "Stad ", 50], ["0180", "Stad ", 20], ["1) A note"]]
    assert read_population(workbook(Totalt=rows), year=2022).to_dict() == {"Stad": 20}


def test_population_in_a_plain_table(write):
    path = write("name,population\nNA,2020\n007,2021\nTotal,4041")
    assert read_population(path).to_dict() == {"NA": 2020, "007": 2021}
    path = write("region,year,population\na,2020,1\na,2021,2")
    assert read_population(path, year=2020).to_dict() == {"a": 1}


def test_plants(write):
    path = write(
        [
            "id,Name,Fueltype,Technology,Set,Country,Capacity,DateIn,DateOut,lat,lon",
            "1,Verket,Natural Gas,CCGT,PP,Sweden,100.5,1990.0,,57.5,12.5",
            "2,Nowhere,Hydro,,PP,Sweden,10,,,,",
            "3,Werk,Wind,,PP,Germany,faulty,,,52,10",
        ]
    )
    found = plants.read_plants(path, country="sweden")
    assert found[["name", "carrier", "capacity_mw", "year_in"]].to_numpy().tolist() == [
        ["Verket", "thermal", 100.5, 1990]
    ]
    with pytest.raises(InputError, match="Did you mean 'Sweden'"):
        plants.read_plants(path, country="Swedn")
    plain = write("name,carrier,capacity_mw,lat,lon\na,Oil,5,57,12")
    assert plants.read_plants(plain)["carrier"].tolist() == ["oil"]


def test_turbines(workbook):
    rows = [
        [
            "Verk-ID",
            "Status",
            "N-Koordinat",
            "E-Koordinat",
            "Maxeffekt (MW)",
            "Uppfört",
            "Elområde",
        ],
        ["a", "Uppfört", 6651411.19, 500000, 2.125, datetime(2015, 6, 1), "Luleå   "],
        ["b", "Överklagat", 6651411.19, 500000, None, datetime(1900, 1, 1), None],
        ["c", "Beviljat", 0, 0, 3, None, "Malmö"],
    ]
    turbines = plants.read_turbines(workbook(Projekt=rows[:2], Vindkraftverk=rows))
    assert turbines["status"].tolist() == ["built", "Överklagat"]
    first = turbines.iloc[0][["year_built", "capacity_mw", "lat", "lon", "zone"]]
    assert first.tolist() == pytest.approx([2015, 2.125, 60, 15, "SE1"])
    assert turbines.iloc[1][["year_built", "capacity_mw"]].isna().all()


@pytest.mark.slow
def test_plain_tables_import_no_heavy_package(write):
    code = (
        "import sys, h2supply.readers.timeseries.series;"
        "from h2supply.readers.geodata import places; places.read_sites(sys.argv[1]);"
        "print(*{'geopandas', 'openpyxl', 'xarray', 'pypsa', 'pyproj'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", code, write("name,lat,lon,zone\na,1,2,A")]
    assert subprocess.run(command, capture_output=True, check=True).stdout.strip() == b""
