"""PostGIS in and out, against a server of the test's own on a Unix socket."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from folder import FolderTest, contents, write_geopackage

PROGRAMS = max(Path("/usr/lib/postgresql").glob("*/bin"), key=lambda path: float(path.parent.name))
SECRET = "hunter2"


def as_server(program, *arguments):
    """The server refuses to run as root."""
    user = {"user": "postgres"} if os.geteuid() == 0 else {}
    subprocess.run([PROGRAMS / program, *arguments], check=True, cwd=home, stdout=subprocess.DEVNULL, **user)


def psql(statement, database="gis"):
    command = [PROGRAMS / "psql", "-XAtq", "-h", home, "-U", "analyst", "-d", database, "-c", statement]
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout.strip()


def address(database="gis", more=""):
    return f"PG:host={home} user=analyst dbname={database} {more}".strip()


def setUpModule():
    global home
    home = tempfile.mkdtemp()
    unittest.addModuleCleanup(shutil.rmtree, home)
    if os.geteuid() == 0:
        shutil.chown(home, "postgres")
    as_server("initdb", "-D", "data", "-U", "analyst", "--auth=trust", "--no-sync", "--no-locale",
              "-E", "UTF8")
    options = f"-c listen_addresses='' -k {home} -c fsync=off -c client_min_messages=warning"
    as_server("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options)
    unittest.addModuleCleanup(as_server, "pg_ctl", "stop", "-D", "data", "-m", "immediate")
    psql("CREATE DATABASE blank", "postgres")
    psql("CREATE EXTENSION postgis; CREATE SCHEMA work", "blank")


class PostgresTest(FolderTest):
    def setUp(self):
        super().setUp()
        self.create("gis")
        write_geopackage("p.gpkg", 30)

    def create(self, database):
        psql(f"CREATE DATABASE {database} TEMPLATE blank", "postgres")
        self.addCleanup(psql, f"DROP DATABASE {database} WITH (FORCE)", "postgres")

    def load(self, table, database="gis"):
        self.execute(f"ogr2ogr '{address(database)}' p.gpkg -nln {table} -lco FID=well_id")

    def kvoronoi(self, arguments, status=0):
        return self.execute(f"timeout 60 kvoronoi {arguments}".replace(" DB", f" '{address()}'"), status)

    def test_a_table_gives_the_features_of_a_file_and_may_be_named_by_its_primary_key(self):
        self.load("wells")
        self.kvoronoi("p.gpkg expected.gpkg -K 2")
        self.kvoronoi("DB DB -K 2 --id-field well_id")
        self.execute(f"ogr2ogr found.gpkg '{address()}' edges_1 edges_2 -unsetFid")
        self.assert_same_layers("found.gpkg", "expected.gpkg")

    def test_only_the_table_in_the_named_schema_is_replaced(self):
        self.load("edges_1")
        for naming in "--lco SCHEMA=work", "--nln work.Edges-1", "--nln public.edges_1 --lco SCHEMA=work":
            self.kvoronoi(f"p.gpkg DB --overwrite {naming} --where 'fid <= 3' --no-clip")
            self.assertEqual(psql("SELECT count(*) FROM work.edges_1"), "3")
            self.assertEqual(psql("SELECT count(name) FROM public.edges_1"), "30")
        self.assertIn("work.edges_1 in the database already", self.kvoronoi("p.gpkg DB --lco SCHEMA=work", 1))
        self.kvoronoi(f"p.gpkg '{address(more='active_schema=work')}' --overwrite --where 'fid <= 2'")
        self.assertEqual(psql("SELECT count(*) FROM work.edges_1"), "1")

    def test_what_depends_on_a_table_keeps_it(self):
        self.kvoronoi("p.gpkg DB")
        psql("CREATE VIEW work.long_edges AS SELECT * FROM edges_1")
        for permission in "--overwrite", "--lco OVERWRITE=YES":
            self.assertIn("views (work.long_edges)", self.kvoronoi(f"p.gpkg DB {permission}", 1))
        self.assertIn("not a plain table", self.kvoronoi("p.gpkg DB --overwrite --nln work.long_edges", 1))
        psql("DROP VIEW work.long_edges; CREATE TABLE uses(edge int REFERENCES edges_1)")
        self.assertIn("uses", self.kvoronoi("p.gpkg DB --overwrite", 1))
        self.assertEqual(psql("SELECT count(*) FROM pg_constraint WHERE contype = 'f'"), "1")

    def test_no_name_lets_the_input_or_the_mask_be_replaced(self):
        self.load("my_wells")
        self.load("work.sites")
        self.kvoronoi("p.gpkg DB --geometry cells")
        Path("v.vrt").write_text(f'<OGRVRTDataSource><OGRVRTLayer name="v"><SrcDataSource>{address()}'
                                 "</SrcDataSource><SrcLayer>public.my_wells</SrcLayer></OGRVRTLayer>"
                                 "</OGRVRTDataSource>")
        for arguments in ["DB DB --layer my_wells --nln My-Wells --lco OVERWRITE=YES",
                          "DB DB --layer public.my_wells --nln my_wells --overwrite",
                          "DB DB --layer work.sites --nln sites --lco SCHEMA=work --overwrite",
                          f"'{address(more='schemas=work')}' DB --nln work.sites --overwrite",
                          f"'postgresql://analyst@/gis?host={home}' DB --layer my_wells "
                          "--nln my_wells --overwrite",
                          f"'{address('blank')}' --oo dbname=gis DB --layer my_wells "
                          "--nln my_wells --overwrite",
                          "v.vrt DB --nln my_wells --overwrite"]:
            self.assertIn("which is the input", self.kvoronoi(arguments, 2))
        said = self.kvoronoi("p.gpkg DB --geometry cells --overwrite --clip DB --clip-layer cells_1", 2)
        self.assertIn("which is the mask", said)
        self.assertEqual(psql("SELECT count(*) FROM my_wells JOIN work.sites USING (well_id)"), "30")

    def test_a_namesake_of_the_input_is_replaced(self):
        self.create("other")
        self.load("points", "other")
        self.load("work.points")
        for source in "p.gpkg", f"'{address('other')}'", f"'{address(more='schemas=work')}'":
            for _ in range(2):
                self.kvoronoi(f"{source} DB --nln points --overwrite --geometry cells")
            self.assertEqual(psql("SELECT count(sites) FROM points"), "30")

    def test_a_run_that_fails_leaves_the_old_tables(self):
        self.kvoronoi("p.gpkg DB -K 2")
        before = contents(address())
        self.kvoronoi("p.gpkg DB -K 2 --overwrite --lco COLUMN_TYPES=closer=integer[]", 1)
        self.assertTrue(contents(address()) == before)

    def test_no_message_repeats_a_password(self):
        self.load("wells")
        self.load("springs")
        good = address(more=f"password={SECRET}")
        lines = [f"'{good}' o.gpkg", f"'{good}' o.gpkg --layer nope", f"p.gpkg o.gpkg --clip '{good}'",
                 f"'{good}' o.gpkg --layer wells --t_srs EPSG:4326", f"p.gpkg '{good}' --nln nope.edges",
                 f"PG:dbname=gis password={SECRET} o.gpkg", f"p.gpkg 'PGG:password={SECRET}'",
                 f"'{address('nope')}' o.gpkg --oo PASSWORD={SECRET}"]
        for bad in [address("nope", f"password = {SECRET}"), address("nope", f"password='my {SECRET}'"),
                    address(more=f"password=my {SECRET}"), f"postgresql://analyst:{SECRET}@/nope?host={home}",
                    f"PG:postgresql://analyst:%z{SECRET}@/gis?host={home}"]:
            lines += [f'"{bad}" o.gpkg', f'p.gpkg "{bad}" -f PostgreSQL', f'p.gpkg o.gpkg --clip "{bad}"']
        for line in lines:
            said = subprocess.run(f"kvoronoi --overwrite {line}", shell=True, text=True,
                                  capture_output=True).stderr
            self.assertIn("kvoronoi: ", said, line)
            self.assertNotIn(SECRET, said)


unittest.main()
