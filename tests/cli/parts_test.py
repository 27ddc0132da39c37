"""--part, --site-cache and --sort-only, through the real command."""
import json
import os
import subprocess
import unittest
from pathlib import Path

from folder import FolderTest, contents, write_points

MASK = 'id,WKT\n1,"POLYGON ((0 0, 1000 100, 500 500, 900 1000, 100 800, 0 0))"\n'


def blank_out(name):
    """Spoils all but the start of a table, which is looked at when it is opened, and hides the change."""
    before = os.stat(name)
    text = Path(name).read_text()
    start = text.index("\n", len(text) - 2000) + 1
    Path(name).write_text(text[:start] + "?" * (len(text) - start))
    os.utime(name, ns=(before.st_atime_ns, before.st_mtime_ns))


class PartsTest(FolderTest):
    def stats(self, arguments):
        self.execute(f"kvoronoi {arguments} --stats stats.json")
        return json.loads(Path("stats.json").read_text())

    def test_parts_that_start_at_once_on_one_cache_add_up_to_the_whole(self):
        write_points("p.csv", 1500)
        Path("mask.csv").write_text(MASK)
        for options in "-K 2 --id-field name", "--geometry cells --clip mask.csv", "--type farthest":
            with self.subTest(options):
                self.execute(f"kvoronoi p.csv whole.gpkg --overwrite {options}")
                for cache in Path().glob("cache*"):
                    cache.unlink()
                # Each has another workspace, which must not matter.
                runs = [subprocess.Popen(f"kvoronoi p.csv {i}.gpkg --overwrite {options} --part {i}/3 "
                                         f"--site-cache cache -s {300 * i}".split()) for i in (1, 2, 3)]
                self.assertEqual([run.wait() for run in runs], [0, 0, 0])
                parts = [contents(f"{i}.gpkg") for i in (1, 2, 3)]
                for name, (*_, rows) in contents("whole.gpkg").items():
                    self.assertTrue(rows and sorted(row for part in parts for row in part[name][-1]) == rows)
                self.assertLessEqual({file.name for file in Path().glob("cache*")}, {"cache", "cache.fields"})

    def test_the_cache_serves_sites_and_fields_without_the_input(self):
        for options in "", "--id-field name", "--geometry cells --memory 4M":
            with self.subTest(options):
                write_points("p.csv", 6000)
                with open("p.csv", "a") as table:
                    table.write(f"5,5,{'long' * 100}\n")
                self.execute(f"kvoronoi p.csv read.gpkg --overwrite {options}")
                sorting = self.stats(f"p.csv --sort-only --site-cache cache {options}")
                self.assertEqual((sorting["sites"], sorting["features"]), (6001, 0))
                blank_out("p.csv")
                cached = self.stats(f"p.csv cached.gpkg --overwrite --site-cache cache {options}")
                self.assertEqual(cached["input_passes"], 0)
                self.assert_same_layers("cached.gpkg", "read.gpkg")

    def test_fields_that_are_missing_damaged_or_stale_are_read_again(self):
        def passes(options):
            self.execute(f"kvoronoi p.csv read.gpkg --overwrite {options}")
            stats = self.stats(f"p.csv cached.gpkg --overwrite --site-cache cache {options}")
            self.assert_same_layers("cached.gpkg", "read.gpkg")
            return stats["input_passes"]

        write_points("p.csv", 20)
        self.assertEqual([passes("--id-field name"), passes("--geometry cells")], [1, 1])
        fields = Path("cache.fields")
        fields.write_bytes(fields.read_bytes()[:-1] + b"?")
        self.assertEqual([passes("--geometry cells"), passes("--geometry cells")], [1, 0])
        Path("p.csv").write_text(Path("p.csv").read_text().replace(",p", ",qq"))
        self.assertEqual(passes("--geometry cells"), 1)

        fields.write_text("Someone's notes")
        said = self.execute("kvoronoi p.csv out.gpkg --geometry cells --site-cache cache", status=1)
        self.assertIn("cache.fields is not a site cache", said)
        self.assertEqual(fields.read_text(), "Someone's notes")

    def test_the_fingerprint_follows_the_input_and_the_mask(self):
        def fingerprint():
            return self.stats("p.csv --sort-only --site-cache cache --clip mask.csv")["fingerprint"]

        write_points("p.csv", 20)
        Path("mask.csv").write_text(MASK)
        first = fingerprint()
        self.assertEqual(fingerprint(), first)
        Path("mask.csv").write_text(MASK.replace("500 500", "500 501"))
        second = fingerprint()
        write_points("p.csv", 21)
        self.assertEqual(len({first, second, fingerprint()}), 3)

    def test_sorting_is_refused_when_nothing_could_be_kept(self):
        write_points("p.csv", 20)
        self.assertIn("--site-cache", self.execute("kvoronoi p.csv --sort-only", status=2))
        Path("p.vrt").write_text('<OGRVRTDataSource><OGRVRTLayer name="p">'
                                 "<SrcDataSource>p.csv</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>")
        self.assertIn("no telling", self.execute("kvoronoi p.vrt --sort-only --site-cache cache", status=1))


unittest.main()
