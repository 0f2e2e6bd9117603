"""The same invented prices in the many ways that tables state their unit, zone, clock and kind."""

import pandas as pd
import pytest

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.readers.timeseries.series import read_daily, read_hourly, read_prices

WINTER, SUMMER = "2024-02-05", "2024-07-08"
SPRING, AUTUMN = "2024-03-30", "2024-10-26"
CROWNS = Reading(price_unit="SEK/MWh", eur_per_currency_unit=0.1)


def hours(day, days=3):
    start = pd.Timestamp(day, tz="Europe/Stockholm")
    return pd.date_range(start, start + pd.DateOffset(days=days), freq="h", inclusive="left")


def lines(head, *rows, day=WINTER):
    """Three local days: the price `v` in the hour from `t` to `e`, or in UTC `u` to `ue`."""
    table, times = [head], hours(day)
    for n, t in enumerate(times):
        e = t + pd.Timedelta(hours=1)
        fields = {"t": t, "e": e, "u": t.tz_convert("UTC"), "ue": e.tz_convert("UTC")}
        fields |= {"T": f"{t:%Y-%m-%d %H:%M}", "U": f"{fields['u']:%Y-%m-%d %H:%M}"}
        fields["s"] = t.tz_convert("Etc/GMT-1")
        nth = int((t - t.normalize()) / pd.Timedelta(hours=1))
        fields |= {"v": n + 10, "x": 10 * (n + 10), "k": f"{(n + 10) / 1000:.4f}"}
        table += [row.format(n=nth + 1, n0=nth, **fields) for row in rows]
    return table


def assert_right(path, day=WINTER, reading=None, zone="SE3", quantity="price"):
    found = read_hourly(path, quantity, reading or Reading(), [zone])[zone]
    standard = hours(day).tz_convert("Etc/GMT-1").tz_localize(None)
    assert list(found.index) == list(standard)
    assert found.tolist() == pytest.approx(list(range(10, 10 + len(standard))))


@pytest.mark.parametrize(
    "table",
    [
        ("time,SE3PriceSEK,SE3PriceEUR", "{T},{x},{v}"),
        ("time,SE3 (SEK/MWh),SE3 (EUR/MWh)", "{T},{x},{v}"),
        ("time,zone,spotpricesek,spotpriceeur", "{T},SE3,{x},{v}"),
        ("time,zone,SEK_per_MWh,EUR_per_MWh,EXR", "{T},SE3,{x},{v},10"),
        ("time,SE3,SE3\n,SEK/MWh,€/MWh", "{T},{x},{v}"),
        (",SEK/MWh,EUR/MWh\ntime,SE3,SE3", "{T},{x},{v}"),
        ("time,zone,price,currency", "{T},SE3,{x},SEK", "{T},SE3,{v},EUR"),
        ("time,zone,price,ccy", "{T},SE3,{v},EUR", "{T},SE3,{x},SEK"),
    ],
)
def test_of_several_currencies_the_expected_one_is_taken(write, table):
    assert_right(write(lines(*table)))
    dearer = Reading(price_unit="SEK/MWh", eur_per_currency_unit=0.2)
    assert read_prices(write(lines(*table)), dearer, ["SE3"]).iloc[0, 0] == pytest.approx(20)


@pytest.mark.parametrize(
    "table",
    [
        ("time,zone,PriceSEK,id", "{T},SE3,{x},7"),
        ("time,zone,SEKPrice", "{T},SE3,{x}"),
        ("time,SE3SEK", "{T},{x}"),
        ("time,SE3_SEKperMWh", "{T},{x}"),
        ("time,SE3 Price (SEK)", "{T},{x}"),
        ("time,SE3.price.SEK.MWh", "{T},{x}"),
        ("time,SE3 kr/MWh", "{T},{x}"),
        ("time,SE3\nhour,SEK/MWh", "{T},{x}"),
        ("time,SE3\nYYYY-MM-DD hh:mm,[SEK]", "{T},{x}"),
        ("Spotpriser i kronor\ntime,SE3", "{T},{x}"),
        ("Currency:,SEK\n\ntime,SE3", "{T},{x}"),
        ("time,SE3,Valuta", "{T},{x},SEK"),
        ("time,area,value,unit", "{T},SE3,{x},SEK/MWh"),
    ],
)
def test_a_currency_counts_wherever_it_stands(write, table):
    with pytest.raises(InputError, match=r"prices are in (SEK|kr).*reading\.price_unit"):
        assert_right(write(lines(*table)))
    assert_right(write(lines(*table)), reading=CROWNS)


@pytest.mark.parametrize(
    "table",
    [
        ("time,zone,SpotPriceEUR", "{T},SE3,{v}"),
        ("time,SE3 €", "{T},{v}"),
        ("Prices in EUR\ntime,SE3", "{T},{v}"),
        ("Prices in SEK/MWh\ntime,SE3_eur", "{T},{v}"),
        ("time,zone,price_eur,currency", "{T},SE3,{v},SEK"),
        ("time,SE3 EUR_per_kWh", "{T},{k}"),
        ("Prices in EUR/kWh\ntime,SE3 (EUR)", "{T},{k}"),
        ("time,SE3,currency,unit", "{T},{k},EUR,kWh"),
    ],
)
@pytest.mark.parametrize("unit", ["SEK/MWh", "öre/kWh"])
def test_euros_are_never_converted(write, table, unit):
    assert_right(write(lines(*table)), reading=Reading(price_unit=unit, eur_per_currency_unit=0.1))


@pytest.mark.parametrize("unit", ["ct/kWh", "c€/kWh", "Cent pro kWh", "snt/kWh"])
def test_euro_cents(write, unit):
    assert read_prices(write(lines(f"time,SE3 {unit}", "{T},{v}")))["SE3"].iloc[0] == 100


@pytest.mark.parametrize(
    "table",
    [
        ("time,Day Ahead Auction (SE4),Day Ahead Auction (SE3)", "{T},{x},{v}"),
        ("time,Sweden 4 [€/MWh] Original resolutions,Sweden 3 [€/MWh]", "{T},{x},{v}"),
        ("time,SE_3_load_actual,SE_3_price_day_ahead,SE_4_price_day_ahead", "{T},{x},{v},{x}"),
        ("time,SE3 Buy volume,SE3 Price (EUR),SE3 Intraday price", "{T},{x},{v},{x}"),
        ("time,SE3 price forecast,SE3,SE3-SE4 price,SE3 max", "{T},{x},{v},{x},{x}"),
        ("time,10Y1001A1001A47J,10Y1001A1001A46L", "{T},{x},{v}"),
        ("time,Elpris elområde 3", "{T},{v}"),
        ("time,SE4,SE4,SE3,SE3\n,Volume,Price,Volume,Price", "{T},{x},{x},{x},{v}"),
        ("time,SE4,,SE3,\n,Volume,Price,Volume,Price", "{T},{x},{x},{x},{v}"),
        (",SE4,SE3\ntime,price,price", "{T},{x},{v}"),
        ("time,country,SE4,SE3", "{T},SE,{x},{v}"),
        ("time,country_code,volume,price", "{T},SE_3,{x},{v}", "{T},SE_4,{x},{x}"),
        ("time,Country,Bidding zone,value", "{T},Sweden,SE3,{v}"),
        ("time,in_domain,price", "{T},10Y1001A1001A46L,{v}", "{T},10Y1001A1001A47J,{x}"),
        ("time,where,price", "{T},BZN|SE3,{v}", "{T},BZN|SE4,{x}"),
        ("time,Area,price", "{T},SE3 Stockholm,{v}", "{T},SE4 Malmö,{x}"),
        ("time,zone,variable,value", "{T},SE3,load,{x}", "{T},SE3,price,{v}"),
        ("time,zone,market,price", "{T},SE3,Intraday,{x}", "{T},SE3,Day-ahead,{v}"),
        ("time,zone,Sequence,price", "{T},SE3,2,{x}", "{T},SE3,1,{v}"),
        ("time,zone,run,price", "{T},SE3,Sequence 2,{x}", "{T},SE3,Sequence 1,{v}"),
        ("time,zone,auction,price", "{T},SE3,EXAA,{x}", "{T},SE3,SDAC,{v}"),
        ("time,SE3 Sequence 2,SE3 Sequence 1", "{T},{x},{v}"),
        ("Time (CET),Day-ahead Price SE3 [EUR/MWh]", "{T},{v}"),
        (
            "BZN|SE3,Currency,Day-ahead Price [EUR/MWh],MTU (CET/CEST)",
            ",EUR,{v},{t:%d/%m/%Y %H:%M}",
        ),
        ("TimeUTC,PriceArea,DayAheadPriceEUR", "{U},SE3,{v}"),
        ("Day-ahead prices for SE3\ntime,price", "{T},{v}"),
        (",hours,SE3", "{t:%Y-%m-%d},{n0},{v}"),
    ],
)
def test_a_zone_in_the_file_wins_over_its_name(write, table):
    assert_right(write(lines(*table), "prices_SE1.csv"))


def test_the_file_names_the_zone_only_if_nothing_else_may(write):
    assert_right(write(lines("time,price,weekday", "{T},{v},1"), "prices_se3_2024.csv"))
    with pytest.raises(InputError, match="no prices for 'SE3'"):
        assert_right(write(lines("time,Oslo price", "{T},{v}"), "prices_SE3.csv"))
    with pytest.raises(InputError, match="no prices for 'SE3'"):
        assert_right(write(lines("time,zone,price", "{T},SE4,{v}"), "prices_SE3.csv"))
    with pytest.raises(InputError, match="names no zone"):
        assert_right(write(lines("time,price", "{T},{v}"), "SE3_and_SE4.csv"))


@pytest.mark.parametrize("zone", ["Wind Valley", "Max", "Region"])
def test_a_zone_may_be_called_anything(write, zone):
    assert_right(write(lines(f"time,{zone} (EUR/MWh),B", "{T},{v},{x}")), zone=zone)


@pytest.mark.parametrize("heading", ["de-lu", "DE_LU", "DE/LU", "Deutschland/Luxemburg", "DELU"])
def test_spellings_of_a_joint_zone(write, heading):
    assert list(read_prices(write(lines(f"time,{heading}", "{T},{v}")))) == ["DE-LU"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (("time,SE3 price low,SE3 price high", "{T},{v},{x}"), "which of the columns"),
        (("time,zone,a,b", "{T},SE3,{v},{x}"), "which of the columns 'a', 'b'"),
        (("time,zone,SE3 price", "{T},SE4,{v}"), "name other zones"),
    ],
)
def test_doubt_about_the_column_is_refused(write, table, message):
    with pytest.raises(InputError, match=message):
        assert_right(write(lines(*table)))


def test_the_file_library_of_entsoe(write):
    head = (
        "InstanceCode,DateTime(UTC),ResolutionCode,AreaCode,AreaDisplayName,AreaTypeCode,"
        "AreaMapCode,ContractType,Sequence,Price[Currency/MWh],Currency,UpdateTime(UTC)"
    )
    own, updated = "10Y1001A1001A46L,SE3 BZN,BZN,SE3", "2024-10-07 11:00:00"
    table = lines(
        head,
        f"7a1,{{U}},PT60M,{own},Day-ahead,,{{v}},EUR,{updated}",
        f"7a2,{{u:%Y-%m-%d %H:15}},PT15M,{own},Day-ahead,,{{x}},EUR,{updated}",
        f"7a3,{{U}},PT60M,{own},Intraday,1,{{x}},EUR,{updated}",
        f"7a4,{{U}},PT60M,10YGB----------A,GB BZN,BZN,GB,Day-ahead,,{{x}},GBP,{updated}",
        day=SUMMER,
    )
    assert_right(write([line.replace(",", "\t") for line in table]), SUMMER)


@pytest.mark.parametrize("day", [SUMMER, AUTUMN])
@pytest.mark.parametrize(
    "table",
    [
        ("HourDK,HourUTC,SE3", "{T},{U},{v}"),
        ("Datetime (Local),Datetime (UTC),SE3", "{T},{U},{v}"),
        ("utc_timestamp,cet_cest_timestamp,SE3", "{u:%Y-%m-%dT%H:%MZ},{t:%Y-%m-%dT%H:%M%z},{v}"),
        ("date,time,delivery,SE3", "{t:%Y-%m-%d},{t:%H:%M},{t:%Y-%m-%dT%H:%M%z},{v}"),
        ("time,local_time,SE3", "{U},{T},{v}"),
        ("local_time,SE3", "{T},{v}"),
        ("# time in UTC, local_time in America/Denver\ntime,local_time,SE3", "{U},{T},{v}"),
        ("Tider i svensk tid\ntime,SE3", "{T},{v}"),
        ("CET (no daylight saving)\ntime,SE3", "{s:%Y-%m-%d %H:%M},{v}"),
        ("All times are in UTC\ntime,SE3", "{U},{v}"),
        ("Exported 2024-11-01 12:00 UTC\nTime zone: Europe/Stockholm\ntime,SE3", "{T},{v}"),
        ("time,SE3\nUTC,EUR/MWh", "{U},{v}"),
        ("time (CEST),SE3", "{T},{v}"),
        ("Date,Time (UTC),SE3", "{u:%Y-%m-%d},{u:%H:%M},{v}"),
        ("time,timezone,SE3", "{T},{t:%Z},{v}"),
        ("time,tz,SE3", "{U},UTC,{v}"),
        ("time,Time zone,SE3", "{T},Europe/Stockholm,{v}"),
        ("time,UTC offset,SE3", "{T},{t:%z},{v}"),
        (
            "Datum,von,Zeitzone von,bis,Zeitzone bis,SE3",
            "{u:%d.%m.%Y},{u:%H:%M},UTC,{ue:%H:%M},UTC,{v}",
        ),
        ("interval_end_utc,SE3", "{ue:%Y-%m-%d %H:%M},{v}"),
        ("Hour ending (CET),SE3", "{e:%Y-%m-%d %H:%M},{v}"),
        ("end,start,SE3", "{e:%Y-%m-%dT%H:%M%z},{t:%Y-%m-%dT%H:%M%z},{v}"),
        ("start,end,SE3", "{T},{e:%Y-%m-%dT%H:%M%z},{v}"),
        ("Stamps mark the end of the hour (UTC)\ntime,SE3", "{ue:%Y-%m-%d %H:%M},{v}"),
        (
            "Delivery Start (CET),Delivery End (CET),SE3 Price (EUR)",
            "{t:%d.%m.%Y %H:%M:%S},{e:%d.%m.%Y %H:%M:%S},{v}",
        ),
        ("Date,Hour (CET),SE3", "{t:%Y-%m-%d},{n},{v}"),
    ],
)
@pytest.mark.slow_beyond(17)
def test_a_stated_clock_counts(write, caplog, table, day):
    path = write(lines(*table, day=day))
    assert_right(path, day)
    assert not caplog.text


@pytest.mark.parametrize(("day", "count"), [(SUMMER, 48), (SPRING, 48), (AUTUMN, 72)])
def test_whole_local_days_in_utc_are_whole_days(write, day, count):
    assert len(read_prices(write(lines("time (UTC),SE3", "{U},{v}", day=day)))) == count


@pytest.mark.parametrize("day", [SPRING, AUTUMN])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "table",
    [
        ("Date,Hour,SE3", "{t:%Y-%m-%d},{n},{v}"),
        ("Hour ending,SE3", "{e:%Y-%m-%d %H:%M},{v}"),
        ("Date,Hour,SE3", "{t:%d.%m.%Y},{n0}.0,{v}"),
        ("Delivery day,Hour ending,SE3", "{t:%Y%m%d},H{n},{v}"),
        ("year,month,day,hour,SE3", "{t.year},{t.month},{t.day},{n},{v}"),
    ],
)
def test_numbered_hours_on_days_of_23_and_25(write, table, order, day):
    head, *rows = lines(*table, day=day)
    assert_right(write([head, *rows[::order]]), day)


def test_numbered_quarter_hours(write):
    times = hours(AUTUMN)
    rows = [
        f"{t:%Y-%m-%d},{4 * int((t - t.normalize()).total_seconds() // 3600) + q},{n + 7.5 + q}"
        for n, t in enumerate(times)
        for q in (1, 2, 3, 4)
    ]
    assert_right(write(["Date,Period,SE3", *rows]), AUTUMN)


def test_an_hour_25_on_an_ordinary_day_is_refused(write):
    with pytest.raises(InputError, match=r"row 74.*beyond the end"):
        read_prices(write([*lines("Date,Hour,SE3", "{t:%Y-%m-%d},{n},{v}"), "2024-02-07,25,1"]))


def test_rows_of_several_hours_hold_until_their_end(write):
    rows = [f"2024-02-05 {h:02}:00,2024-02-05 {h + 3:02}:00,{h}" for h in range(0, 24, 3)]
    prices = read_prices(write(["from,to,SE3", *rows]))["SE3"]
    assert prices.tolist() == [hour // 3 * 3 for hour in range(24)]


@pytest.mark.parametrize(
    ("day", "settings", "warns"),
    [(SUMMER, {}, True), (WINTER, {}, False), (SUMMER, {"naive_time": "standard"}, False)],
)
def test_summer_stamps_without_a_clock_draw_a_warning(write, caplog, day, settings, warns):
    read_prices(write(lines("time,SE3", "{T},{v}", day=day)), Reading(**settings))
    assert ("reading.naive_time" in caplog.text) == warns


def test_days_cut_short_in_utc_are_still_refused(write):
    with pytest.raises(InputError, match="whole days"):
        read_prices(write(lines("time (UTC),SE3", "{U},{v}", day=SUMMER)[:-3]))


@pytest.mark.parametrize(
    ("head", "quantity"),
    [
        ("time,SE3 (MW)", "price"),
        ("time,SE3_load", "price"),
        ("time,SE3\n,MWh", "price"),
        ("time,SE3 (°C)", "price"),
        ("time,SE3 imbalance price", "price"),
        ("time,Max price SE3", "price"),
        ("time,Gas price (EUR/MWh)", "price"),
        ("time,ConsumptionMWh", "price"),
        ("Consumption\ntime,SE3", "price"),
        ("Hourly figures in MW\ntime,SE3", "price"),
        ("Intraday prices in EUR/MWh\ntime,SE3", "price"),
        ("Imbalance prices\ntime,SE3 (EUR/MWh)", "price"),
        ("time,SE3 (%)", "price"),
        ("time,SE3 (EUR/kg)", "price"),
        ("time,SE3 (EUR/MWh)", "load"),
        ("time,SE3 price", "load"),
        ("time,SE3 wind", "load"),
        ("time,SE3 solar (MW)", "wind"),
        ("time,SE3 wind speed", "wind"),
        ("time,SE3 (m/s)", "wind"),
        ("Solar PV from our model\nelectricity in MW\ntime,electricity", "wind"),
        ("time,tmax", "temperature"),
        ("time,temperature_2m_min (°C)", "temperature"),
        ("time,Dew point temperature", "temperature"),
        ("time,precipitation", "temperature"),
        ("Daily maximum temperature at Ed\ntime,value", "temperature"),
    ],
)
def test_another_quantity_is_refused(write, head, quantity):
    with pytest.raises(InputError, match=f"not (of )?{quantity}"):
        read_hourly(write(lines(head, "{T},5"), "SE3.csv"), quantity, zones=["SE3"])


@pytest.mark.parametrize("title", ["Elspot volumes in MWh", "Regulating prices in EUR/MWh"])
def test_other_files_of_nord_pool_are_no_prices(write, title):
    with pytest.raises(InputError, match="of price"):
        read_hourly(write([title, ";Hours;SE3", "01-02-2022;00 - 01;5"]), "price")


def test_the_mean_is_picked_among_other_weather(write):
    path = write(
        ["date,tavg,tmin,tmax,prcp,wdir", "2024-01-01,2,-1,5,0,90", "2024-01-02,3,0,6,1,9"]
    )
    assert read_daily(path, "temperature").tolist() == [2, 3]


def test_a_title_about_something_else_only_warns(write, caplog):
    assert_right(write(lines("Our wind study of a 20 MW plant\ntime,SE3", "{T},{v}")))
    assert "speaks of wind" in caplog.text


@pytest.mark.parametrize(
    ("head", "quantity"),
    [
        ("Prices in EUR/MWh; rate 11.2 SEK/EUR\ntime,SE3", "price"),
        ("Prices for the hydrogen study, high gas case\ntime,SE3", "price"),
        ("Spot prices\nMin 3, max 400 EUR/MWh\ntime,SE3", "price"),
        ("Data export\ntime,SE3", "price"),
        ("Model output (MW), high wind year\ntime,SE3", "load"),
        ("time,SE3 (share of capacity)", "wind"),
    ],
)
def test_words_in_passing_change_nothing(write, caplog, head, quantity):
    assert_right(write(lines(head, "{T},{v}")), quantity=quantity)
    assert not caplog.text


def test_an_unknown_clock_draws_a_warning(write, caplog):
    read_prices(write(lines("time (EST),SE3", "{T},{v}")))
    assert "the clock EST is not known" in caplog.text


def test_closing_rows_are_left_out(write, caplog):
    assert_right(write([*lines("time,SE3", "{T},{v}"), "Total,3276", "", "Average:,45.5"]))
    assert "row 74: left out 'Total'" in caplog.text


@pytest.mark.parametrize(
    ("row", "last", "message"),
    [
        ("{T},{x}0", "5", "SE3 has a mean of 4,"),
        ("{T},{v}", "-999", "SE3 has -999 at 2024-02-07 23:00"),
        ("{T},{v}", "9999", "SE3 has 9,999 at"),
        ("{T},{k}", "1", "no price reaches 2"),
        ("{T},{x}", "-500", None),
        ("{T},{v}", "4000", None),
    ],
)
def test_prices_that_no_market_clears_at_draw_a_warning(write, caplog, row, last, message):
    read_prices(write([*lines("time,SE3", row)[:-1], f"2024-02-07 23:00,{last}"]))
    assert message in caplog.text if message else not caplog.text
