"""The commands of the two ZIPs, unpacked once where an analyst might have them, and the native one."""
import atexit
import os
import random
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from osgeo import gdal

from folder import BUILD, SOURCE, FolderTest

DIST = BUILD / "dist"
SAMPLES = SOURCE / "resources/samples"
HOME = Path(tempfile.mkdtemp(suffix=" Jürgen Ярослав 太郎"))
atexit.register(shutil.rmtree, HOME)


def unpack(platform, name):
    zipfile.ZipFile(DIST / f"kvoronoi-qgis-{platform}.zip").extractall(HOME / platform)
    command = HOME / platform / "kvoronoi/bin" / name
    command.chmod(0o755)
    return str(command)


NATIVE = [str(BUILD / "bin/kvoronoi")]
LINUX = [unpack("linux", "kvoronoi")]
WINDOWS = ["wine", unpack("windows", "kvoronoi.exe")]


def as_build(command):
    """A folder that other tests can take for KVORONOI_BUILD, whose kvoronoi is this command."""
    script = Path(tempfile.mkdtemp(dir=HOME), "bin/kvoronoi")
    script.parent.mkdir()
    script.write_text("#!/bin/sh\nexec " + " ".join(f"'{word}'" for word in command) + ' "$@"\n')
    script.chmod(0o755)
    return script.parents[1]


def million_points():
    """A GeoPackage of evenly spread points with names, made once."""
    file = HOME / "million.gpkg"
    if not file.exists():
        place = random.Random(1).random
        table = file.with_suffix(".csv")
        table.write_text("x,y,name\n" + "".join(
            f"{4e5 + 1e5 * place()},{52e5 + 1e5 * place()},p{i}\n" for i in range(1_000_000)))
        points = gdal.OpenEx(str(table), open_options=["X_POSSIBLE_NAMES=x", "Y_POSSIBLE_NAMES=y"])
        gdal.VectorTranslate(str(file), points,
                             options="-a_srs EPSG:32633 -select name -lco SPATIAL_INDEX=NO")
    return file


def usage_of(command, *arguments):
    """Runs a command, and gives the system's account of what it used."""
    process = subprocess.Popen([*command, *map(str, arguments)])
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = status
    assert status == 0, (command, arguments)
    return usage


class CommandTest(FolderTest):
    def run_command(self, command, *arguments, status=0, environment=None):
        """Returns all that it printed."""
        line = [*command, *map(str, arguments)]
        done = subprocess.run(line, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8",
                              stdin=subprocess.DEVNULL, env={**os.environ, **(environment or {})})
        self.assertEqual(done.returncode, status, f"{line}\n{done.stdout}")
        return done.stdout
