"""Tables of distances, in other units and layouts."""

import pandas as pd
import pytest

from builders import hours, problem_of
from h2supply.errors import InputError

SITES = pd.DataFrame({"lat": [58.4], "lon": 15.6, "zone": "A"}, ["p"])
STATIONS = pd.DataFrame({"lat": [58.1, 58.62], "lon": [15, 16.1], "zone": "A"}, ["s", "t"])
TABLES = SITES, STATIONS.assign(demand_kg_per_day=900), pd.DataFrame({"A": 40.0}, hours(1)), None


@pytest.fixture
def read(tmp_path):
    def links(text):
        (tmp_path / "km.csv").write_text(text.replace("|", "\n"))
        return problem_of(TABLES, distances=str(tmp_path / "km.csv")).distances.set_index("station")

    return links


@pytest.mark.parametrize(
    "text",
    [
        "OriginID,DestinationID,Total_Miles,Total_Minutes|p,s,37.2823,60|p,t,27.9617,45",
        "source,target,lengthInMeters,travelTimeInSeconds|p,s,60000,3600|p,t,45000,2700",
        "from,to,Distance [mi],Distance [km],Time (min)|p,s,37,60,60|p,t,28,45,45",
        "site,station,distance,duration|,,m,s|p,s,60000,3600|p,t,45000,2700",
        "Distances in metres||site,station,distance,hours|p,s,60000,1|p,t,45000,0.75",
        "from,to,km,h|s,p,60,1|p,t,45,0.75|t,p,50,0.8|s,t,100,2|p,p,0,0",
        "miles,p|s,37.2823|t,27.9617",
        "km;p;s;t|p;0;60;45|s;61;0;inf|t;46;;0",
    ],
)
def test_what_a_table_states_counts(read, text, caplog):
    links = read(text)
    assert links["distance_km"].to_dict() == pytest.approx({"s": 60, "t": 45}, rel=1e-5)
    assert links["driving_h"].dropna().to_dict() in ({}, pytest.approx({"s": 1, "t": 0.75}))
    assert not caplog.text


@pytest.mark.parametrize(
    ("text", "km", "warning"),
    [
        ("from,to,distance|p,s,37.2823|p,t,27.9617", 60, "in miles, and is read so"),
        ("from,to,distance_km|p,s,60000|p,t,45000", 60000, "in metres. It is read as the file"),
        ("from,to,km,driving_h|p,s,60,60|p,t,45,45", 60, "in minutes. It is read as the file"),
        ("from,to,km,h|p,s,60,1|p,t,45,0.1", 60, "driving_h cannot be true from p to t"),
        ("from,to,km|p,s,60|p,t,900", 60, "distance_km cannot be true from p to t"),
        ("from,to,km,driving_days|p,s,60,1|p,t,45,1", 60, "convert its values to that unit"),
    ],
)
def test_what_cannot_be_true_is_said(read, text, km, warning, caplog):
    assert read(text).at["s", "distance_km"] == pytest.approx(km, rel=1e-5)
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,distance (leagues)|p,s,9|p,t,8", "'leagues' is not the unit"),
        ("from,to,distance_km,unit|p,s,60,mi|p,t,45,mi", "contradicts the heading"),
        ("minutes,s,t|p,60,45", "matrix of times"),
        ("from,to,km|p,s,60|p,u,45", "no station named u"),
    ],
)
def test_a_refusal_names_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
