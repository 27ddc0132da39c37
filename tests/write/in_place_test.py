"""Adding layers to a SQLite file that other programs may have open, and replacing one."""
import os
import random
import shutil
import sqlite3
import subprocess
import time
import unittest
from pathlib import Path


from folder import FolderTest, contents, sql, write_geopackage, write_points


class InPlaceTest(FolderTest):
    def edit(self, name):
        """Holds a database as QGIS does in edit mode: in WAL mode, with nothing in the log."""
        editor = sqlite3.connect(name, isolation_level=None)
        self.addCleanup(editor.close)
        editor.execute("CREATE TABLE notes(text)")
        editor.execute("PRAGMA journal_mode = WAL")
        editor.execute("SELECT * FROM notes").fetchall()
        self.assertEqual(os.path.getsize(name + "-wal"), 0)
        return editor

    def test_an_editor_saves_before_and_after_an_update_and_all_is_kept(self):
        for name in "p.gpkg", "p.sqlite":
            with self.subTest(name):
                write_geopackage(name, 50)
                editor = self.edit(name)
                self.execute(f"kvoronoi {name} {name} --update --geometry cells")
                editor.execute("INSERT INTO notes VALUES ('between')")
                self.execute(f"kvoronoi {name} {name} --update --overwrite --layer points")
                editor.execute("INSERT INTO notes VALUES ('after')")
                editor.close()
                self.assertEqual(sql(name, "PRAGMA integrity_check"), [("ok",)])
                self.assertEqual(sql(name, "SELECT * FROM notes"), [("between",), ("after",)])
                self.assertEqual(sql(name, "SELECT count(*) FROM cells_1"), [(50,)])
                self.assertGreater(sql(name, "SELECT count(*) FROM edges_1"), [(100,)])

    def test_a_database_in_use_is_not_replaced(self):
        write_geopackage("p.gpkg", 10)
        os.symlink("p.gpkg", "link.gpkg")
        editor = self.edit("p.gpkg")
        for output in "p.gpkg", "link.gpkg -f FlatGeobuf":
            self.assertIn("in use", self.execute(f"kvoronoi points.csv {output} --overwrite", status=1))
        editor.execute("PRAGMA journal_mode = DELETE")
        editor.execute("BEGIN IMMEDIATE")
        self.assertIn("in use", self.execute("kvoronoi points.csv p.gpkg --overwrite", status=1))
        self.assertIn("is locked", self.execute("kvoronoi points.csv p.gpkg --update", status=1))
        editor.close()
        self.assertEqual(sql("p.gpkg", "SELECT table_name FROM gpkg_contents"), [("points",)])
        self.execute("kvoronoi points.csv p.gpkg --overwrite")

    def test_the_file_stays_the_same_one_in_the_same_mode_with_either_engine(self):
        write_geopackage("p.gpkg", 3000)
        self.execute("kvoronoi p.gpkg apart.gpkg --id-field name")
        inode = os.stat("p.gpkg").st_ino
        for engine in "tiled", "scan -s 1000":
            self.execute(f"kvoronoi p.gpkg p.gpkg --update --overwrite --id-field name --engine {engine}")
            self.assertEqual(sorted(os.listdir()), ["apart.gpkg", "p.gpkg", "points.csv"])
            self.assertEqual(os.stat("p.gpkg").st_ino, inode)
            self.assertEqual(sql("p.gpkg", "PRAGMA journal_mode"), [("delete",)])
            self.assertTrue(contents("p.gpkg")["edges_1"] == contents("apart.gpkg")["edges_1"])

    def test_a_hundred_kills_leave_the_old_layers_or_the_new(self):
        write_geopackage("old.gpkg", 100)
        self.execute("kvoronoi old.gpkg old.gpkg --update")
        write_points("more.csv", 1500)
        command = "kvoronoi more.csv p.gpkg --update --overwrite -K 2 --memory 4M".split()

        def start():
            """Returns the run once it is about to write."""
            shutil.copy("old.gpkg", "p.gpkg")
            run = subprocess.Popen(command)
            while run.poll() is None and not list(Path().glob(".kvoronoi-tmp-*/new")):
                time.sleep(0.001)
            return run

        run = start()
        began = time.monotonic()
        self.assertEqual(run.wait(), 0)
        duration = time.monotonic() - began
        old, new = contents("old.gpkg"), contents("p.gpkg")
        moment = random.Random(1).random
        in_transaction = 0
        for _ in range(100):
            run = start()
            time.sleep(moment() * duration * 0.7)
            run.kill()
            run.wait()
            logged = os.path.exists("p.gpkg-wal")
            found = contents("p.gpkg")  # Read-only, so nothing can be rolled back first.
            self.assertTrue(found in (old, new))
            self.assertEqual(sql("p.gpkg", "PRAGMA integrity_check"), [("ok",)])
            in_transaction += logged and found == old
            for folder in Path().glob(".kvoronoi-tmp-*"):
                shutil.rmtree(folder)
        self.assertGreater(in_transaction, 0)

    def test_a_laundered_name_does_not_get_past_the_guard(self):
        write_geopackage("p.sqlite", 10, "-nln my_wells")
        for permission in "--overwrite", "--lco OVERWRITE=YES":
            said = self.execute(f"kvoronoi p.sqlite p.sqlite --update --nln My-Wells {permission}", status=2)
            self.assertIn("my_wells, which is the input", said)
            self.execute(f"kvoronoi p.sqlite p.sqlite --layer my_wells --update --nln My-Edges {permission}")
        self.assertEqual(list(contents("p.sqlite")), ["my_wells", "my_edges"])


unittest.main()
