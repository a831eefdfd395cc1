"""Points as analysts have them."""

import gzip
import json
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import shapely
from shapely.geometry import mapping

import planner
from tests.notation import timetable

AT = "2026-03-04 08:00"
IDS, JOBS = ["007", "zwölf"], [1200, 34]
POSITIONS = [(8.0, 50.0), (8.0, 50.045)]  # at the stops A and B
UTM = [(428333.55, 5539109.82), (428400.48, 5544113.14)]  # the same in EPSG:25832
CSV = "id,lat,lon,jobs\n007,50,8,1200\nzwölf,50.045,8,34\n"


@pytest.fixture(scope="module")
def town():
    return timetable("1/t | A 08:05 | B 08:15")


def assert_read_right(town, file, **how):
    frame = town.access(file, file, AT, "30m", **how)
    assert frame["id"].tolist() == IDS and frame["jobs"].tolist() == JOBS
    assert frame[["lon", "lat"]].to_numpy() == pytest.approx(np.array(POSITIONS), abs=1e-5)
    assert frame["jobs_30m"].tolist() == [1234, 34]
    return frame


def write_layer(file, shapes, crs="EPSG:25832", **how):
    columns = [np.array(IDS, dtype=object), np.array(JOBS)]
    kind, write = shapes[0].geom_type, pytest.importorskip("pyogrio.raw").write
    write(file, shapely.to_wkb(shapes), columns, ["id", "jobs"], crs=crs, geometry_type=kind, **how)


def write_geojson(file, shapes, **members):
    features = [
        {
            "type": "Feature",
            "geometry": shape and mapping(shape),
            "properties": {"id": i, "jobs": j},
        }
        for shape, i, j in zip(shapes, IDS, JOBS, strict=True)
    ]
    document = {"type": "FeatureCollection", "features": features, **members}
    file.write_text(json.dumps(document), "utf-8-sig")


@pytest.mark.parametrize(
    "text, how",
    [
        ("id;lat;lon;jobs\n007;50,0;8;1.200\nzwölf;50,045;8;34\n", {}),
        ('id,lat,lon,jobs\n007,50.0,8,"1,200"\nzwölf,50.045,8,34\n', {}),
        (CSV.replace("lat,lon", "POINT_Y,POINT_X"), {}),
        (CSV.replace("lat,lon", "INTPTLAT,INTPTLON"), {}),
        ("Census 2020\n\n" + CSV.replace("id", "GEOID"), {"id_column": "geoid"}),
        ("WKT,id,jobs\nPOINT (8 50),007,1200\nPOINT (8 50.045),zwölf,34\n", {}),
    ],
)
def test_text_files(town, tmp_path, text, how):
    (file := tmp_path / "p.csv").write_text(text, "utf-8")
    assert_read_right(town, file, **how)


def test_projected_positions_need_their_coordinate_system(town):
    pytest.importorskip("pyproj")
    frame = pd.DataFrame(UTM, columns=["Easting", "Northing"]).assign(id=IDS, jobs=JOBS)
    with pytest.raises(planner.FeedError, match=r"row 2: .* not in degrees.*`crs="):
        town.travel_times(frame, None, AT)
    with pytest.raises(planner.FeedError, match="no known coordinate system"):
        town.travel_times(frame, None, AT, crs="EPSG:1")
    assert_read_right(town, frame, crs=25832)
    degrees = pd.DataFrame({"id": ["b"], "lat": [50.0], "lon": [8.0]})
    assert town.travel_times(frame[:1], degrees, AT, crs=25832)["travel_time"][0] <= 1


@pytest.mark.parametrize("name", ["p.gpkg", "p.shp", "p.fgb", "p.zip"])
def test_projected_layers(town, tmp_path, name):
    how = {"layer_options": {"SPATIAL_INDEX": "NO"}} if "fgb" in name else {}
    write_layer(tmp_path / name.replace("zip", "shp"), shapely.points(UTM), **how)
    if name == "p.zip":
        parts = list(tmp_path.glob("p.*"))
        with zipfile.ZipFile(tmp_path / name, "w") as packed:
            for part in parts:
                packed.write(part, f"folder/{part.name}")
    assert_read_right(town, str(tmp_path / name))


def test_one_of_several_layers_must_be_chosen(town, tmp_path):
    write_layer(file := tmp_path / "p.gpkg", shapely.points(UTM[::-1]), layer="old")
    write_layer(file, shapely.points(UTM), layer="new")
    with pytest.raises(planner.FeedError, match=r"the layers old, new\. Choose one"):
        town.travel_times(file, None, AT)
    assert_read_right(town, f"{file}#new")


def test_a_result_is_not_written_over_the_file_of_an_input_layer(run, tmp_path):
    write_layer(file := tmp_path / "p.gpkg", shapely.points(UTM), layer="zones")
    assert "also an input" in run("access", "--opportunities", f"{file}#zones", "-o", file)[2]


def test_parquet_geoparquet_and_gzip(town, tmp_path):
    lon, lat = zip(*POSITIONS, strict=True)
    pd.DataFrame({"id": IDS, "lon": lon, "lat": lat, "jobs": JOBS}).to_parquet(
        tmp_path / "a.parquet"
    )
    native = [{"x": x, "y": y} for x, y in POSITIONS]
    for encoding, cells in (("WKB", shapely.to_wkb(shapely.points(POSITIONS))), ("point", native)):
        geo = {"primary_column": "at", "columns": {"at": {"encoding": encoding}}}
        table = pa.table({"id": IDS, "jobs": JOBS, "at": cells}, metadata={"geo": json.dumps(geo)})
        pyarrow.parquet.write_table(table, tmp_path / f"{encoding}.parquet")
    (tmp_path / "p.csv.gz").write_bytes(gzip.compress(CSV.encode()))
    for name in ("a.parquet", "WKB.parquet", "point.parquet", "p.csv.gz"):
        assert_read_right(town, tmp_path / name)


def test_a_workbook_with_a_title_padded_codes_and_a_total(town, tmp_path):
    book = pytest.importorskip("openpyxl").Workbook()
    rows = [["Zones"], [], ["ID", "Lat", "Lon", "jobs"], [7, 50, 8, 1200], ["zwölf", 50.045, 8, 34]]
    for row in [*rows, ["Total", 100.045, 16, 1234]]:
        book.active.append(row)
    book.active["A4"].number_format = "000"
    book.save(file := tmp_path / "p.xlsx")
    with pytest.warns(planner.PlannerWarning, match='row 6: "Total" is a row of totals'):
        assert_read_right(town, file)


@pytest.mark.parametrize("row", ["Grand Total,,,1234", ",100.045,16,1234", "Summe,50.0225,8,1234"])
def test_a_row_of_totals_is_named_and_left_out(town, tmp_path, row):
    (file := tmp_path / "p.csv").write_text(CSV + row, "utf-8")
    with pytest.warns(planner.PlannerWarning, match="row 4: .* totals"):
        assert_read_right(town, file)


def test_a_place_may_be_called_total_and_na_is_a_blank(town, tmp_path):
    (file := tmp_path / "p.csv").write_text(CSV + "Total,50.001,8,NA", "utf-8")
    with pytest.warns(planner.PlannerWarning, match="row 4: a blank jobs counts as 0"):
        assert town.access(file, file, AT, "30m")["jobs_30m"].tolist() == [1234, 34, 1234]


def test_zones_keep_their_polygons_and_columns(town, tmp_path):
    zones = shapely.buffer(shapely.points(POSITIONS), 0.001)
    write_geojson(file := tmp_path / "zones.geojson", zones)
    frame = assert_read_right(town, file)
    assert shapely.equals(frame["geometry"], zones).all()
    assert_read_right(town, frame[["id", "jobs", "geometry"]])


def test_results_are_written_as_a_geopackage(run, tmp_path):
    raw = pytest.importorskip("pyogrio.raw")
    common = ("--date", "2026-03-04", "-o", file := tmp_path / "08:00.gpkg")
    zones = ("--origins", "demo-zones.geojson", "--opportunities", "demo-zones.geojson")
    assert run("access", *zones, "--count", "jobs", *common)[0] == 0
    meta, _, shapes, _ = raw.read(file)
    assert (meta["geometry_type"], meta["crs"]) == ("Polygon", "EPSG:4326")
    assert {"id", "jobs_30m", "population"} < set(meta["fields"]) and len(shapes) > 10
    assert run("stats", "stops", *common)[0] == 0
    assert raw.read(file)[0]["geometry_type"] == "Point"
    assert "Give --output" in run("stats", "stops", "--format", "gpkg")[2]


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "parquet", "xlsx", "csv.gz", "zip"])
def test_a_damaged_or_missing_file_is_named(town, tmp_path, suffix):
    pytest.importorskip("pyogrio"), pytest.importorskip("openpyxl")
    with pytest.raises(planner.FeedError, match=rf"no file .*p\.{suffix}"):
        town.travel_times(file := tmp_path / f"p.{suffix}", None, AT)
    file.write_text("<OGRVRTDataSource/>")
    with pytest.raises(planner.FeedError, match=rf"p\.{suffix} is .*Export it again"):
        town.travel_times(file, None, AT)


def test_an_unknown_id_column_is_refused(town):
    with pytest.raises(planner.FeedError, match=r'no column "code"\. It has: id'):
        town.travel_times(pd.DataFrame({"id": ["A"]}), None, AT, id_column="code")


def test_a_feature_without_geometry_is_no_point_and_no_part_of_an_area(run, tmp_path):
    write_geojson(file := tmp_path / "p.geojson", [shapely.box(0.70, 52.937, 0.71, 52.94), None])
    assert "row 2: it has no geometry" in run("matrix", "--origins", file)[2]
    assert run("extract", "--area", file, "-o", tmp_path / "part.zip")[0] == 0
    assert set(planner.load(tmp_path / "part.zip").routes_at("University")) == {"T", "N1"}
