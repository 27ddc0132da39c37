"""What a result says of itself: its CRS, its fields' aliases and domains, and its creation options."""
import unittest
from pathlib import Path
from xml.etree import ElementTree

from osgeo import gdal, ogr

from folder import FolderTest, sql, write_geopackage, write_points

MOMENTS = ["2020-01-01T00:30:00.250+02:00", "2020-02-28T23:00:00.000-05:45", "2020-06-01T12:00:00.000"]


def write_wells(name, driver, kinds=(("dug", "Dug by hand"), ("bore", "Drilled"))):
    dataset = gdal.GetDriverByName(driver).Create(name, 0, 0, 0, gdal.GDT_Unknown)
    dataset.AddFieldDomain(ogr.CreateCodedFieldDomain("kinds", "", ogr.OFTString, ogr.OFSTNone, dict(kinds)))
    dataset.AddFieldDomain(
        ogr.CreateRangeFieldDomain("depths", "", ogr.OFTReal, ogr.OFSTNone, 0, True, 99, True))
    layer = dataset.CreateLayer("wells", geom_type=ogr.wkbPoint, options=["FID=well_id"])
    for field_name, kind, domain in ("kind", ogr.OFTString, "kinds"), ("depth", ogr.OFTReal, "depths"):
        field = ogr.FieldDefn(field_name, kind)
        field.SetDomainName(domain)
        field.SetAlternativeName(f"The {field_name}")
        layer.CreateField(field)
    for i in range(3):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetFID(10 * i + 5)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({i} {i * i})"))
        layer.CreateFeature(feature)


class FieldsAndOptionsTest(FolderTest):
    def test_a_result_without_a_crs_is_planar(self):
        write_points("p.csv", 5)
        self.execute("kvoronoi p.csv o.gpkg")
        self.execute("kvoronoi p.csv o.gpkg --update --geometry cells")
        for table in "gpkg_contents", "gpkg_geometry_columns":
            self.assertEqual(sql("o.gpkg", f"SELECT srs_id FROM {table}"), [(-1,), (-1,)])
        self.assertEqual(sql("o.gpkg", "SELECT DISTINCT hex(substr(geom, 5, 4)) FROM cells_1"),
                         [("FFFFFFFF",)])

    def test_a_text_keeps_nothing_of_the_one_before_it(self):
        write_geopackage("p.gpkg", 300, "-lco SPATIAL_INDEX=NO")
        sql("p.gpkg", "UPDATE points SET name = CASE WHEN fid % 7 THEN "
                      "substr(replace(hex(zeroblob(200)), '00', fid), 1, fid * fid % 199) END")
        names = sql("p.gpkg", "SELECT cast(fid AS TEXT), name FROM points ORDER BY 1")
        self.assertLess({None, ""}, {name for _, name in names})
        for output in "o.gpkg", "o.sqlite":
            self.execute(f"kvoronoi p.gpkg {output} --geometry cells")
            self.assertEqual(sql(output, "SELECT sites, name FROM cells_1 ORDER BY 1"), names)

    def test_the_primary_key_names_the_sites(self):
        write_wells("w.gpkg", "GPKG")
        self.execute("kvoronoi w.gpkg o.gpkg --geometry cells --id-field WELL_ID")
        self.assertEqual(sorted(sql("o.gpkg", "SELECT sites FROM cells_1")), [("15",), ("25",), ("5",)])
        self.assertIn("from well_id, kind", self.execute("kvoronoi w.gpkg x.gpkg --id-field id", status=2))

    def test_fields_keep_their_domains_and_aliases_also_through_a_cache(self):
        write_wells("w.gpkg", "GPKG")
        write_wells("w.gdb", "OpenFileGDB")
        for source, output in [("w.gpkg", "o.gpkg"), ("w.gdb", "o.gpkg"), ("w.gpkg", "o.gdb"),
                               ("w.gdb", "o.gdb")]:
            for _ in range(2):
                self.execute(f"kvoronoi {source} {output} --overwrite --geometry cells --site-cache cache")
                result = gdal.OpenEx(output)
                kind, depth = result.GetLayer(0).schema[2:]
                self.assertEqual(result.GetFieldDomain(kind.GetDomainName()).GetEnumeration(),
                                 {"dug": "Dug by hand", "bore": "Drilled"})
                self.assertEqual(result.GetFieldDomain(depth.GetDomainName()).GetMaxAsDouble(), 99)
        self.assertEqual(kind.GetAlternativeName(), "The kind")

    def test_a_domain_of_the_output_is_shared_only_if_it_is_the_same(self):
        def domains(name):
            return sql(name, "SELECT constraint_name FROM gpkg_data_columns "
                             "WHERE table_name = 'cells_1' AND constraint_name NOT NULL")

        write_wells("w.gpkg", "GPKG")
        write_wells("other.gpkg", "GPKG", [("dug", "Something else")])
        self.assertEqual(self.execute("kvoronoi w.gpkg w.gpkg --update --geometry cells"), "")
        self.assertEqual(sorted(domains("w.gpkg")), [("depths",), ("kinds",)])
        said = self.execute("kvoronoi w.gpkg other.gpkg --update --geometry cells")
        self.assertIn("kinds is not copied", said)
        self.assertEqual(domains("other.gpkg"), [("depths",)])

    def test_each_creation_option_does_what_it_does_in_ogr2ogr_or_is_refused(self):
        values = {"VERSION": "1.0", "DATETIME_FORMAT": "UTC", "ADD_GPKG_OGR_CONTENTS": "NO",
                  "METADATA_TABLES": "YES", "CRS_WKT_EXTENSION": "YES", "GEOMETRY_NAME": "shape",
                  "GEOMETRY_NULLABLE": "NO", "FID": "id", "OVERWRITE": "YES", "PRECISION": "NO",
                  "TRUNCATE_FIELDS": "YES", "SPATIAL_INDEX": "NO", "IDENTIFIER": "Cells",
                  "DESCRIPTION": "Land", "SRID": "4326"}
        rows = "".join(f"{i},{i * i},{moment},Ærøskøbing\n" for i, moment in enumerate(MOMENTS))
        Path("p.csv").write_text("x,y,seen,town\n" + rows)
        Path("p.csvt").write_text("CoordX,CoordY,DateTime,String(3)\n")
        self.execute("ogr2ogr p.gpkg p.csv -a_srs EPSG:3035")
        self.execute("kvoronoi p.gpkg plain.gpkg --geometry cells")

        def described(name):
            columns = sql(name, "PRAGMA table_info(cells_1)")
            return (columns, sql(name, "SELECT * FROM pragma_user_version, pragma_application_id"),
                    sql(name, "SELECT name FROM sqlite_master WHERE name NOT LIKE '%metadata%' ORDER BY 1"),
                    sql(name, "SELECT identifier, description, srs_id FROM gpkg_contents"),
                    sql(name, "SELECT seen, town FROM cells_1 ORDER BY sites"))

        driver = gdal.GetDriverByName("GPKG")
        for flag, item in ("dsco", "DMD_CREATIONOPTIONLIST"), ("lco", "DS_LAYER_CREATIONOPTIONLIST"):
            for key in [node.get("name") for node in ElementTree.fromstring(driver.GetMetadataItem(item))]:
                with self.subTest(key):
                    run = (f"kvoronoi p.gpkg {key}.gpkg --geometry cells "
                           f"--{flag} {key}={values.get(key, 'NO')}")
                    if key not in values or (flag, key) == ("dsco", "PRECISION"):  # That one is for rasters.
                        self.assertIn(f"{key} would have no effect", self.execute(run, status=2))
                        continue
                    self.execute(run)
                    # By way of Arrow, a newer ogr2ogr would move every time to UTC.
                    self.execute(f"ogr2ogr ogr-{key}.gpkg plain.gpkg -{flag} {key}={values[key]} "
                                 "--config OGR2OGR_USE_ARROW_API NO")
                    # GDAL 3.6 moves a time from west of Greenwich the wrong way, so the values follow below.
                    compared = slice(-1 if key == "DATETIME_FORMAT" else None)
                    self.assertEqual(described(f"{key}.gpkg")[compared],
                                     described(f"ogr-{key}.gpkg")[compared])
        self.assertEqual([moment for moment, _ in described("DATETIME_FORMAT.gpkg")[-1]],
                         ["2019-12-31T22:30:00.250Z", "2020-02-29T04:45:00.000Z", "2020-06-01T12:00:00.000Z"])
        self.assertEqual(described("TRUNCATE_FIELDS.gpkg")[-1][0], (MOMENTS[0], "Ærø"))

        update = "kvoronoi p.gpkg VERSION.gpkg --update --overwrite --geometry cells --dsco "
        self.execute(update + "VERSION=1.0 --dsco DATETIME_FORMAT=UTC --dsco ADD_GPKG_OGR_CONTENTS=YES")
        self.assertEqual(described("VERSION.gpkg")[-1], described("DATETIME_FORMAT.gpkg")[-1])
        for option in "VERSION=1.2", "ADD_GPKG_OGR_CONTENTS=NO":
            self.assertIn("was made with another", self.execute(update + option, status=2))


unittest.main()
