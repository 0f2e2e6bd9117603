import unicodedata
from datetime import datetime

import pandas as pd
import pytest
from pydantic import ValidationError

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.files import write_csv
from h2supply.readers.tables.headings import Column
from h2supply.readers.tables.table import read_table

COLUMNS = [
    Column("name", unique=True),
    Column("mass_kg", "number", aliases=("mass",), minimum=0),
    Column("note", required=False),
]
CLEAN = "name,mass_kg\nÅre,1200.5\nNA,3\n007,0.25\n"
EXPECTED = {"Åre": 1200.5, "NA": 3, "007": 0.25}


def masses(path, **settings):
    return read_table(path, COLUMNS, Reading(**settings)).set_index("name")["mass_kg"].to_dict()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(write, encoding):
    assert masses(write(CLEAN, encoding=encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        "name;mass_kg\r\nÅre;1 200,5\r\nNA;3\r\n007;0,25\r\n",
        "name;mass_kg\nÅre;1.200,5\nNA;3\n007;0,25",
        "sep=;\nname;mass_kg\rÅre;1\u00a0200,5\rNA;3\r007;2,5E-1\r",
        '"name"\t"mass_kg"\n"Åre"\t"1200.5"\n"NA"\t"3"\n"007"\t".25"\n',
        'name,mass_kg\nÅre,"1,200.5"\nNA,+3\n007,0.250\n',
        "Loads, 2030\nby us\n\n NAME , Mass (kg) ,\n Åre , 1200.5,\n,,\nNA,3,\n\n007,0.25,\n",
        "other,Mass,Name\nx,1200.5,Åre\nother,Mass,Name\ny,3,NA\nz,0.25,007\n",
        CLEAN + "# a comment\n\nSource: our own count\n",
        unicodedata.normalize("NFD", CLEAN),
        "<table><tr><th>name<th>mass<tr><td>&Aring;re<td>1200,5<tr><td>NA<td>3<tr><td>007<td>0,25",
    ],
)
def test_spellings_of_one_table(write, text):
    assert masses(write(text)) == EXPECTED


def test_rows_keep_their_numbers_and_absent_columns_are_empty(write):
    table = read_table(write("Title\n\nname,mass\na,1\n\nb,2\n"), COLUMNS)
    assert list(table.index) == [4, 6]
    assert table["note"].isna().all()


def test_names_written_by_the_product_come_back(tmp_path):
    names = ["=1+1", "'=x", "-a", "NA", "007", "<script>", 'a, "b"', "#1"]
    write_csv(pd.DataFrame({"name": names, "mass_kg": 1.234}), tmp_path / "t.csv")
    assert masses(tmp_path / "t.csv", decimal_mark=",") == dict.fromkeys(names, 1.234)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("name,mass\n", "row 1: there are no rows"),
        ("name,mas_kg\na,1", "no column 'mass_kg'.*'mas_kg' is 'mass_kg'"),
        ("name,mass (t)\na,1", r"column 'mass \(t\)': 't' is not the unit"),
        ("name,mass,mass\na,1,2", "columns 2, 3 are all 'mass_kg'"),
        ("name,mass\na,1\nb,x", "row 3, column 'mass': 'x' is not a number"),
        ("name,mass\na,1e999", "too large"),
        ("name,mass\na,1 2", "not a number"),
        ("name,mass\na,\uff11", "not a number"),
        ("name,mass\na,\nb,1", "row 2, column 'mass': the value is missing"),
        ("name,mass\na,−1", "row 2, column 'mass': '−1' is negative"),
        ("name,mass\na,1\nb,1\na,2", "row 4, column 'name': 'a' is a duplicate of row 2"),
        ("name,mass\na,1\nb,1,5", "row 3, column 3: '5' has no heading"),
        ('name,mass,note\na,1,"x\nb,2,y\n', "row 2: a quotation mark is never closed"),
        ("name;mass\na;1,200", "row 2, column 'mass'.*reading.decimal_mark"),
        ("name\0,mass\na,1", "not a text table"),
        ("PK\x03\x04 cut short", "cannot be read as an Excel workbook"),
        ("<html>Not found</html>", "web page"),
    ],
)
def test_refusals_name_the_place_and_cause(write, text, message):
    with pytest.raises(InputError, match=f"input.csv.*{message}"):
        masses(write(text))


def test_a_doubtful_mark_is_settled_by_the_column_or_the_setting(write):
    assert masses(write("name;mass\na;1,200\nb;0,5"))["a"] == 1.2
    assert masses(write("name;mass\na;1,200\nb;0.5"))["a"] == 1200
    assert masses(write("name;mass\na;1,200"), decimal_mark=",")["a"] == 1.2
    assert masses(write("name;mass\na;1,200"), decimal_mark=".")["a"] == 1200


@pytest.mark.parametrize(("name", "encoding"), [("Łódź", "cp1250"), ("Тверь", "cp1251")])
def test_other_code_pages_must_be_named(write, name, encoding):
    path = write(f"name,mass\n{name},1", encoding=encoding)
    with pytest.raises(InputError, match=r"row 2.*reading\.encoding"):
        masses(path)
    assert masses(path, encoding=encoding) == {name: 1}


def test_workbooks(workbook):
    rows = [["Title"], [], ["Name", "Mass"], ["Åre", 1.234], [7, "2,5"]]
    assert masses(workbook(about=[["Notes"]], data=rows)) == {"Åre": 1.234, "7": 2.5}
    both = workbook(old=rows, new=[["name", "mass"], ["a", 1]])
    with pytest.raises(InputError, match=r"old, new.*reading\.sheet"):
        masses(both)
    assert masses(both, sheet="new") == {"a": 1}


def test_limits_and_missing_files(write, tmp_path):
    with pytest.raises(InputError, match=r"reading\.max_rows"):
        masses(write(CLEAN), max_rows=2)
    with pytest.raises(InputError, match=r"reading\.max_file_mb"):
        masses(write(CLEAN), max_file_mb=1e-5)
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="cannot be read"):
            masses(path)


def dates(path, **settings):
    return read_table(path, [Column("day", "date")], Reading(**settings))["day"].tolist()


@pytest.mark.parametrize(
    "text",
    [
        *("2024-02-29", "2024/2/29", "29.2.2024", "29.02.24", "29/02/2024", "2/29/2024"),
        *("20240229", "29 Feb 2024", "29-feb-24", "Thursday, February 29th, 2024", "45351"),
        *("2024-02-29 12:00 AM", "2024-02-28T24:00"),
    ],
)
def test_date_spellings(write, text):
    assert dates(write(f"day;x\n{text};1")) == [datetime(2024, 2, 29)]


def test_doubtful_and_impossible_dates(write):
    path = write("day\n01/02/2024")
    with pytest.raises(InputError, match=r"2024-02-01 or 2024-01-02.*reading\.date_order"):
        dates(path)
    assert dates(path, date_order="mdy") == [datetime(2024, 1, 2)]
    with pytest.raises(InputError, match=r"row 3.*no such date as '2023-02-29'"):
        dates(write("day\n2023-02-28\n2023-02-29"))


@pytest.mark.parametrize("setting", [{"clock_zone": "Mars/Base"}, {"encoding": "runes"}])
def test_unknown_zones_and_encodings_are_refused(setting):
    with pytest.raises(ValidationError):
        Reading(**setting)
