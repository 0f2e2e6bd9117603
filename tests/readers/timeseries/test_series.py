import numpy as np
import pandas as pd
import pytest

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.files import write_series
from h2supply.readers.timeseries.series import read_daily, read_hourly, read_prices, read_profile


def table(start="2021-01-01", steps=48, zone=None, form="%Y-%m-%d %H:%M", freq="h", head="time,A"):
    """Lines of a table whose values count the time steps from 10."""
    stamps = pd.date_range(start, periods=steps, freq=freq, tz=zone).strftime(form)
    return [head, *(f"{stamp},{n}" for n, stamp in enumerate(stamps, start=10))]


def assert_counts(frame, start, steps, first=10):
    assert frame.index.equals(pd.date_range(start, periods=steps, freq="h"))
    assert frame.index.name == "time"
    assert frame.iloc[:, 0].tolist() == list(range(first, first + steps))


@pytest.mark.parametrize(
    "form",
    [
        *("%Y-%m-%dT%H:%M+01:00", "%d.%m.%Y %H.%M", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M:%S %p"),
        *("%Y%m%d%H%M", "%d %b %Y %H:%M", "%Y-%m-%d %H:%M:%S.000 CET", "%Y-%m-%d %H:00-%H:59"),
    ],
)
def test_stamp_spellings(write, form):
    assert_counts(read_prices(write(table("2021-12-01", form=form))), "2021-12-01", 48)


@pytest.mark.parametrize("first", [0, 1])
def test_date_and_hour_in_two_columns(write, first):
    rows = [f"2021-01-01,{hour + first},{10 + hour}" for hour in range(24)]
    assert_counts(read_prices(write(["Date,Hour,A", *rows])), "2021-01-01", 24)


def test_dates_in_titles_are_not_data(write):
    lines = ["From,2021-01-01", "Exported,2024-05-05", *table()]
    assert_counts(read_prices(write(lines)), "2021-01-01", 48)


def test_series_written_by_the_product_come_back(tmp_path):
    hours = pd.date_range("2020-02-28", periods=72, freq="h", name="time")
    prices = pd.DataFrame({"=1": 1.234, "CT": -5.5, "NA": 1e-7}, index=hours)
    write_series(prices, tmp_path / "p.csv", -5)
    found = read_prices(tmp_path / "p.csv", Reading(utc_offset_hours=-5))
    pd.testing.assert_frame_equal(found, prices, check_freq=False)


@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30"])
def test_24_rows_a_day_are_standard_time(write, start):
    assert_counts(read_prices(write(table(start, 72))), start, 72)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("start", "standard"), [("2021-03-27", "2021-03-27"), ("2021-10-30", "2021-10-29 23:00")]
)
def test_23_and_25_hour_days_are_clock_time(write, start, standard, order):
    head, *rows = table(start, 72, "Europe/Stockholm")
    assert_counts(read_hourly(write([head, *rows[::order]]), "price"), standard, 72)


def test_another_clock_must_be_named(write):
    path = write(table("2021-11-06", 72, "America/Denver"))
    with pytest.raises(InputError, match=r"conflicting.*2021-11-07 01:00.*reading\.clock_zone"):
        read_hourly(path, "price", Reading(utc_offset_hours=-7))
    reading = Reading(utc_offset_hours=-7, clock_zone="America/Denver")
    assert_counts(read_hourly(path, "price", reading), "2021-11-05 23:00", 72)


@pytest.mark.parametrize(
    ("lines", "settings", "first"),
    [
        (table("2021-07-01", 72, form="%Y-%m-%d %H:%M+02:00"), {}, ("2021-07-01", 11)),
        (table("2021-07-01", 72, head="time (CET),A"), {}, ("2021-07-01", 11)),
        (table("2021-07-01", 72), {"naive_time": "clock"}, ("2021-07-01", 11)),
        (table("2021-07-01", 72, head="HourUTC,A"), {}, ("2021-07-02", 33)),
        (table("2021-07-01", 72, form="%Y-%m-%dT%H:%MZ"), {}, ("2021-07-02", 33)),
    ],
)
def test_shifted_days_lose_their_ends(write, caplog, lines, settings, first):
    assert_counts(read_prices(write(lines), Reading(**settings)), first[0], 48, first[1])
    assert "reading.utc_offset_hours" in caplog.text


@pytest.mark.parametrize("lines", [table(steps=47), table("2021-01-01 01:00", 47)])
def test_a_truncated_day_is_refused(write, lines):
    with pytest.raises(InputError, match="whole days"):
        read_prices(write(lines))


def test_quarter_hours_are_averaged_and_rows_sorted(write):
    head, *rows = table(steps=96, freq="15min")
    prices = read_prices(write([head, *np.random.default_rng(0).permutation(rows)]))
    assert prices["A"].tolist() == [11.5 + 4 * hour for hour in range(24)]
    with pytest.raises(InputError, match="MWh in steps shorter"):
        read_hourly(write(["time,A (MWh)", *rows]), "load")


def test_short_gaps_are_filled_and_long_ones_refused(write, caplog):
    lines = table()
    assert_counts(read_prices(write(lines[:6] + lines[9:])), "2021-01-01", 48)
    assert "2021-01-01 05:00 to 2021-01-01 07:00" in caplog.text
    with pytest.raises(InputError, match=r"05:00 to 2021-01-01 08:00.*reading\.max_gap_hours"):
        read_prices(write(lines[:6] + lines[10:]))


def test_duplicates_must_agree(write):
    lines = table()
    assert_counts(read_prices(write([*lines, lines[13]])), "2021-01-01", 48)
    with pytest.raises(InputError, match=r"row 14.*row 50.*\(22 and 99\) at 2021-01-01 12:00"):
        read_prices(write([*lines, "2021-01-01 12:00,99"]))


def test_files_combine_across_zones_and_years(write):
    parts = [("2020-12-31", "SE_1"), ("2021-01-01", "se1"), ("2020-12-31", "North")]
    paths = [
        write(table(start, 48 if zone == "North" else 24, head=f"time,{zone}"), f"{zone}.csv")
        for start, zone in parts
    ]
    prices = read_prices(paths, zones=["SE1", "north"])
    assert prices.loc["2021-01-01 00:00"].to_dict() == {"SE1": 10, "north": 34}
    with pytest.raises(InputError, match=r"no prices for 'SE2'.*SE1, North"):
        read_prices(paths, zones=["SE2"])


def test_a_whole_year_may_be_left_out(write):
    paths = [write(table("2019-12-31", 24), "a.csv"), write(table("2021-01-01", 24), "b.csv")]
    assert len(read_hourly(paths, "load")) == 48
    with pytest.raises(InputError, match="missing hours"):
        read_prices(paths)


def test_only_the_zones_asked_for_are_checked(write):
    path = write([line + (",B" if n == 0 else ",1 x") for n, line in enumerate(table())])
    assert list(read_prices(path, zones=["A"])) == ["A"]
    with pytest.raises(InputError, match="row 2, column 'B'"):
        read_prices(path)


def test_a_zone_in_each_row(write):
    rows = [f"{line},{zone}" for line in table()[1:] for zone in ("SE_1", "SE_2")]
    prices = read_prices(write(["time,price,zone", *rows]))
    assert list(prices) == ["SE1", "SE2"]
    assert_counts(prices, "2021-01-01", 48)


@pytest.mark.parametrize(
    "head", ["time,A (SEK/MWh)", "time,A_sek_per_mwh", "Prices in SEK/MWh\ntime,A", "time,A\n,SEK"]
)
def test_another_price_unit_must_be_declared(write, head):
    path = write(table(head=head))
    with pytest.raises(InputError, match=r"row \d.*prices are in.*reading\.price_unit"):
        read_prices(path)
    reading = Reading(price_unit="SEK/MWh", eur_per_currency_unit=0.1)
    assert read_prices(path, reading)["A"].iloc[0] == pytest.approx(1)


def test_cents_per_kilowatt_hour(write):
    assert read_prices(write(table()), Reading(price_unit="ct/kWh"))["A"].iloc[0] == 100


@pytest.mark.parametrize(
    ("text", "quantity", "message"),
    [
        ("time,A (GW)\n2021-01-01 00:00,1", "load", "must be in MW"),
        ("time,A\n2021-01-01 00:00,-1", "load", "row 2, column 'A': -1 is negative"),
        ("date,t\n2021-01-01,-999", "temperature", "not an air temperature"),
        ("date,t (°F)\n2021-01-01,40", "temperature", "must be in °C"),
        ("name,A\nx,1", "price", "no column is headed `time`"),
        ("time,A\n2021-01-01 25:00,1", "price", "row 2, column 'time'"),
    ],
)
def test_refusals(write, text, quantity, message):
    with pytest.raises(InputError, match=message):
        read_hourly(write(text), quantity)


def test_daily_gaps_count_only_in_the_chosen_years(write):
    lines = table("2020-01-01", 400, form="%Y-%m-%d", freq="D", head="date (UTC),wind")
    path = write(lines[:100] + lines[101:380] + lines[390:])
    days = read_daily(path, "wind", Reading(utc_offset_hours=-5), years=[2020])
    assert days.tolist() == list(range(10, 376))
    assert len(read_daily(path, "wind")) == 389
    with pytest.raises(InputError, match="missing days: 2021-01-14 to 2021-01-23"):
        read_daily(path, "wind", years=[2021])


def test_profile(write):
    profile = read_profile(write("Date;Factor\n2.1.2021;0,0\n1.1.2021;1,125"))
    assert profile.to_dict() == {pd.Timestamp("2021-01-01"): 1.125, pd.Timestamp("2021-01-02"): 0}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2021-01-02,-1", "negative"),
        ("2021-01-01,2", "another factor"),
        ("2021-01-03,1", "missing days: 2021-01-02"),
    ],
)
def test_bad_profiles(write, row, message):
    with pytest.raises(InputError, match=message):
        read_profile(write(["date,factor", "2021-01-01,1", row]))
