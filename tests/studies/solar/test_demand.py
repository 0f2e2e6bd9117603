import numpy as np
import pytest
import rasterio
from rasterio.transform import Affine

from h2supply.config.reading import DEFAULT_READING
from h2supply.errors import InputError
from h2supply.studies.solar.demand import cell_demand
from studies.solar.solar_cases import box_km, grid_of, square, write_raster, write_vector

# 10,000 kg a day in all.
FLEET = {"vehicles": 1e5, "km_per_vehicle_year": 18_250, "hydrogen_kg_per_km": 0.01}


@pytest.fixture
def demand(tmp_path):
    def run(population, **changes):
        if "\n" in population:
            (tmp_path / "towns.csv").write_text(population)
            population = str(tmp_path / "towns.csv")
        solar = square(tmp_path, {"demand": FLEET | {"population": population} | changes})
        return cell_demand(grid_of(solar), solar.demand, DEFAULT_READING)

    return run


def test_demand_follows_equation_16_and_only_cells_above_the_threshold_are_served(demand, caplog):
    table = demand(
        "name,lat,lon,population\nSmall,40,-4,100\nBig,40.01,-4,650\n"
        "North,40.09,-4,150\nSouth,39.91,-4,100\nAbroad,45,-4,9000\n"
    )
    served = table[table["served"]]
    assert served["town"].to_dict() == {"r01c02": "North", "r02c02": "Big"}
    assert served["demand_kg_per_day"].tolist() == pytest.approx([1500, 7500])
    assert table.at["r03c02", "demand_kg_per_day"] == pytest.approx(1000)
    assert "left out 1 of 5 places" in caplog.text


def test_a_raster_gives_each_cell_its_people(demand, tmp_path):
    table = demand(write_raster(tmp_path / "people.tif", lambda x, y: np.where(x > 5, 3, 1)))
    assert table["population"].tolist() == pytest.approx([400, 400, 1200] * 3, rel=1e-3)


@pytest.mark.parametrize("pixel_degrees", [0.002, 0.05])
def test_people_are_neither_lost_nor_multiplied_by_resampling(demand, tmp_path, pixel_degrees):
    size = round(1 / pixel_degrees)
    people = np.zeros((size, size), "float32")
    middle = slice(round(0.4 * size), round(0.6 * size))
    people[middle, middle] = np.random.default_rng(0).uniform(0, 50, people[middle, middle].shape)
    place = Affine(pixel_degrees, 0, -4.5, 0, -pixel_degrees, 40.5)
    with rasterio.open(
        tmp_path / "p.tif", "w", "GTiff", size, size, 1, 4326, place, "float32"
    ) as file:
        file.write(people, 1)
    assert demand(file.name)["population"].sum() == pytest.approx(people.sum(), rel=1e-3)


def test_an_areas_people_are_spread_over_it(demand, tmp_path):
    path = write_vector(tmp_path / "districts.gpkg", [box_km(0, -5, 20, 5)], population=[2000])
    people = demand(path)["population"]
    assert people[people > 1].to_dict() == pytest.approx({"r02c02": 500, "r02c03": 1000}, rel=1e-3)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("-4,40,100", "lat and lon are swapped"),
        ("50,10,100", "no data inside solar.region"),
        ("40,-4,0", "counts nobody"),
        ("40,-4,-5", "negative"),
    ],
)
def test_a_bad_table_is_named(demand, row, message):
    with pytest.raises(InputError, match=rf"solar\.demand\.population: .*towns\.csv.*{message}"):
        demand(f"lat,lon,population\n{row}\n")


def test_no_cell_above_the_threshold_names_the_setting(demand):
    with pytest.raises(InputError, match=r"threshold_kg_per_day.*The most is 10,000"):
        demand("lat,lon,population\n40,-4,1\n", threshold_kg_per_day=20_000)
