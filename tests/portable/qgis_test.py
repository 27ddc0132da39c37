"""The Linux ZIP through QGIS's own installer, in Debian's QGIS and in those that KVORONOI_QGIS lists by prefix."""
import json
import os
import shutil
import tempfile
from pathlib import Path

from commands import DIST, HOME, SAMPLES, WINDOWS, CommandTest, as_build
from folder import BUILD, SOURCE


class QgisTest(CommandTest):
    def run_qgis(self, prefix, plugin, **variables):
        """In a fresh profile, with nothing of the checkout's, and with nothing but Python on the path."""
        home = Path(tempfile.mkdtemp(dir=HOME))
        shutil.copytree(SAMPLES, home, dirs_exist_ok=True)
        shutil.copy(plugin, home / "plugin.zip")
        for file in ["portable/in_qgis.py", "qgis/offline.ini"]:
            shutil.copy(SOURCE / "tests" / file, home)
        (home / "path").mkdir()
        (home / "path/python3").symlink_to(prefix / "bin/python3")
        environment = {"HOME": home, "XDG_RUNTIME_DIR": home, "LC_ALL": "C.UTF-8", "CONDA_PREFIX": prefix, **variables}
        # Conda's scripts point QGIS at its own Python, PROJ and GDAL.
        start = ('for script in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do [ ! -f "$script" ] || . "$script"; done; '
                 'cd; PATH=$HOME/path exec "$CONDA_PREFIX/bin/qgis" --nologo --noversioncheck '
                 '--globalsettingsfile offline.ini --code in_qgis.py')
        self.run_command(["env", "-i", "PATH=/usr/bin", *(f"{key}={value}" for key, value in environment.items())],
                         "xvfb-run", "--auto-servernum", "timeout", "900", "bash", "-c", start)
        return json.loads((home / "results.json").read_text())

    def assert_as_native(self, found, native, jobs):
        self.assertEqual((found["plugin"], found["tools"]), ("CommandPlugin", [None] * 4))
        for job in jobs:
            self.assertTrue(native["results"][job], job)
            self.assertTrue(found["results"][job] == native["results"][job], f"The features of {job} differ")
        print(f"QGIS {found['version']}: {sum(len(found['results'][job]) for job in jobs)} features of {len(jobs)} runs")

    def test_every_algorithm_gives_the_features_of_the_native_provider(self):
        debian = Path("/usr")
        native = self.run_qgis(debian, BUILD / "kvoronoi-qgis.zip")
        self.assertEqual(native["plugin"], "NativePlugin")
        for prefix in [debian, *map(Path, os.environ["KVORONOI_QGIS"].splitlines())]:
            with self.subTest(prefix):
                self.assert_as_native(self.run_qgis(prefix, DIST / "kvoronoi-qgis-linux.zip"), native, native["results"])

        with self.subTest("the plain ZIP, with kvoronoi.exe under Wine"):
            wine = as_build(["/usr/bin/env", "PATH=/usr/bin", *WINDOWS]) / "bin/kvoronoi"
            found = self.run_qgis(debian, DIST / "kvoronoi-qgis.zip", KVORONOI_COMMAND=wine,
                                  **{key: value for key, value in os.environ.items() if key.startswith("WINE")})
            self.assertEqual({job: len(rows) for job, rows in found["results"].items()},
                             {job: len(rows) for job, rows in native["results"].items()})
            planar = [job for job in native["results"] if job.startswith(("nearest {'GEOMETRY'", "farthest", "higher"))]
            self.assert_as_native(found, native, planar)
