"""An input means what it means to GDAL and to SQLite."""
import os
import sqlite3
import unittest
from pathlib import Path
from unittest import mock

from folder import FolderTest, sql, write_geopackage

LATITUDE_FIRST = "INVERT_AXIS_ORDER_IF_LAT_LONG=NO"


class AgreementTest(FolderTest):
    def test_a_layer_with_latitudes_first_lands_where_it_is(self):
        Path("p.csv").write_text("id,WKT\n1,POINT(8 47)\n2,POINT(9 48.1)\n3,POINT(10 46)\n")
        Path("m.csv").write_text('id,WKT\n1,"POLYGON((7 46,11 45,9 49,7 46))"\n')
        for name in "p", "m":
            self.execute(f"ogr2ogr {name}.gml {name}.csv -a_srs EPSG:4326 -select id")
        for options in "", "--t_srs EPSG:3035":
            run = f"kvoronoi p.gml --overwrite --site-cache cache {options}"
            self.execute(f"{run} expected.gpkg")
            self.execute(f"{run} found.gpkg --oo {LATITUDE_FIRST}")
            self.assert_same_layers("found.gpkg", "expected.gpkg")

            run = f"kvoronoi p.csv --a_srs EPSG:4326 --overwrite --clip m.gml {options}"
            self.execute(f"{run} expected.gpkg")
            with mock.patch.dict(os.environ, GML_INVERT_AXIS_ORDER_IF_LAT_LONG="NO"):
                self.execute(f"{run} found.gpkg")
            self.assert_same_layers("found.gpkg", "expected.gpkg")

    def test_a_change_that_is_still_in_the_log_outdates_the_cache_under_any_name(self):
        os.mkdir("data")
        write_geopackage("data/p.gpkg", 10, "-lco SPATIAL_INDEX=NO")
        os.symlink("data/p.gpkg", "link.gpkg")
        editor = sqlite3.connect("data/p.gpkg", isolation_level=None)
        self.addCleanup(editor.close)
        editor.execute("PRAGMA journal_mode = WAL")
        count = 10
        for name in "link.gpkg", "GPKG:link.gpkg:points", "data/p.gpkg":
            for _ in range(2):
                self.execute(f"kvoronoi {name} o.gpkg --overwrite --geometry cells --site-cache cache")
                self.assertEqual(sql("o.gpkg", "SELECT count(*) FROM cells_1"), [(count,)])
                editor.execute("DELETE FROM points WHERE fid = ?", [count])
                count -= 1

    def test_fields_that_come_in_columns_are_those_that_come_row_by_row(self):
        write_geopackage("p.gpkg", 5000, "-lco SPATIAL_INDEX=NO")
        for column, kind, value in [("small", "MEDIUMINT", "-fid"), ("large", "INTEGER", "fid << 40"),
                                    ("real", "REAL", "fid / 7.0"), ("latin", "TEXT", "x'E9' || fid")]:
            sql("p.gpkg", f"ALTER TABLE points ADD {column} {kind}")
            sql("p.gpkg", f"UPDATE points SET {column} = CASE WHEN fid % {len(kind)} THEN {value} END")
        self.execute("ogr2ogr p.fgb p.gpkg -select name,small,large,real")
        self.execute("ogr2ogr flags.gpkg p.gpkg -sql 'SELECT name, CAST(small AS boolean) FROM points' "
                     "-dialect OGRSQL")
        for source in "p.gpkg", "p.fgb", "flags.gpkg":
            for options in "--geometry cells", "--id-field name":
                run = f"kvoronoi {source} --overwrite {options}"
                self.execute(f"{run} rows.gpkg --where \"name <> ''\"")  # A filter rules columns out.
                self.execute(f"{run} columns.gpkg")
                self.assert_same_layers("columns.gpkg", "rows.gpkg")


unittest.main()
