"""Reading a table of futures, and refusing one that makes no tree."""

import pytest

import h2supply
from futures import PRICE, SIMPLE, TWO, arguments_of, flat_tables, futures_of, table_of
from h2supply.config.futures import Row
from h2supply.errors import InputError
from h2supply.readers.chain.futures import read_futures


def test_a_year_counts_from_the_start_of_the_first():
    futures = futures_of(table_of(TWO), until=2034)
    assert futures.present_worth(2030) == pytest.approx(1 / 1.08 + 1 / 1.08**2 + 1 / 1.08**3)
    assert futures.present_worth(2033) == pytest.approx(1 / 1.08**4 + 1 / 1.08**5)


def test_futures_are_alike_until_a_row_differs_and_never_again():
    scales = {"a": (0.25, [1, 2, 3]), "b": (0.25, [1, 2, 4]), "c": (0.5, [2, 2, 3])}
    futures = futures_of(table_of(scales, (2030, 2033, 2036)))
    assert futures.alike(2033) == [("a", "b"), ("c",)]
    assert futures.alike(2036) == [("a",), ("b",), ("c",)]
    assert futures.parts == ["expected", "myopic", "knowing-1", "knowing-2", "knowing-3"]


def test_afir_holds_in_each_step_that_lasts_into_its_year():
    futures = futures_of(table_of({"only": (1, [1, 1, 1])}, (2026, 2028, 2032)))
    meets = [each.demand.stations.choice.meets_afir for each in futures.settings.values()]
    assert meets == [False, True, True]


TABLE = table_of(TWO)
MANY = table_of({f"f{n}": (1 / 32, [1 + n, 2]) for n in range(32)})


@pytest.mark.parametrize(
    ("table", "until", "message"),
    [
        (TABLE.replace(0.6, 0.5), 2040, "add up to 0.9, and not to 1: slow 0.5, fast 0.4"),
        (TABLE.assign(probability=[0.6, 0.5, 0.4, 0.4]), 2040, "slow needs one probability"),
        (
            TABLE.assign(year=[2030, 2033, 2030, 2035]),
            2040,
            "slow has 2030, 2033 and fast has 2030, 2035",
        ),
        (TABLE.assign(year=2030), 2040, "slow has two rows for 2030"),
        (
            TABLE.rename(columns={"demand.scale": "demand.scal"}),
            2040,
            "slow in 2030: demand.scal: unknown key.*scale",
        ),
        (TABLE, 2032, "until: 2032 is before the last step of futures.csv, in 2033"),
        (MANY, 2040, "has 64 different steps, which are more than the limit of 60"),
        (
            TABLE.assign(**{"finance.wacc": [0.08, 0.08, 0.08, 0.05]}),
            2040,
            "fast in 2033: finance.wacc must be the same",
        ),
        (TABLE.assign(**{"solver.gap": 0.1}), 2040, "solver: holds for the whole build-out"),
        (
            TABLE.assign(**{"supply.extra_functionality": "mine.py:f"}),
            2040,
            "extra_functionality cannot be planned",
        ),
        (TABLE.replace("fast", "../up"), 2040, "'../up' cannot name its folder"),
    ],
)
def test_a_fault_gets_one_clear_message(table, until, message):
    with pytest.raises(InputError, match=message):
        futures_of(table, until)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"futures": TABLE}, "until: give the last year"),
        ({"until": 2040}, "until: needs a table of futures, or else the years of a `pathway`"),
        (
            {"futures": TABLE, "until": 2040, "extra_functionality": print},
            "cannot be planned with foresight",
        ),
    ],
)
def test_solve_says_what_foresight_lacks(given, message):
    with pytest.raises(InputError, match=message):
        h2supply.solve(**arguments_of(flat_tables(0), False), **SIMPLE, **given)


def test_a_table_is_read_as_a_spreadsheet_saves_it(tmp_path):
    (path := tmp_path / "futures.csv").write_text(
        "Our futures\n\n"
        f"Future;Probability;Year;demand.scale;{PRICE};supply.renewable.matching;Note\n"
        "slow;60 %;2030;0,3;1 886;none;a guess\nslow;;2035;0,5;;hourly;\nfast;40%;2030;1;null;;\n"
    )
    assert read_futures(path) == [
        Row(
            "slow",
            0.6,
            2030,
            {"demand.scale": 0.3, PRICE: 1886, "supply.renewable.matching": "none"},
        ),
        Row("slow", None, 2035, {"demand.scale": 0.5, "supply.renewable.matching": "hourly"}),
        Row("fast", 0.4, 2030, {"demand.scale": 1, PRICE: None}),
    ]
