import geopandas as gpd
import pytest
from shapely import box


@pytest.fixture
def write(tmp_path):
    """Write text, or lines of it, to a file and give its path."""

    def write(content, name="input.csv", encoding="utf-8"):
        text = content if isinstance(content, str) else "\n".join(content) + "\n"
        path = tmp_path / name
        path.write_bytes(text.encode(encoding))
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Write sheets of rows to an xlsx file and give its path."""

    def workbook(**sheets):
        import openpyxl

        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


@pytest.fixture
def zones():
    shapes = [box(12, 60, 18, 64), box(12, 56, 18, 60)]
    return gpd.GeoDataFrame(geometry=shapes, index=["North", "SE3"], crs="EPSG:4326")
