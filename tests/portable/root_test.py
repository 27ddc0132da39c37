"""The Linux command in a Debian root that has the C library and nothing else, not even /proc."""
import shutil
import subprocess
from pathlib import Path

from commands import LINUX, NATIVE, SAMPLES, CommandTest
from folder import SOURCE, contents


class RootTest(CommandTest):
    def test_it_decodes_a_table_and_transforms_its_coordinates(self):
        release = subprocess.check_output(". /etc/os-release; echo $VERSION_CODENAME", shell=True, text=True)
        mirror = subprocess.check_output(SOURCE / "scripts/debian-mirror", text=True)
        self.run_command(["mmdebstrap"], "--variant=extract", "--include=libc6", release.strip(), "root",
                         mirror.strip())
        self.assertEqual([*Path("root").rglob("*gdal*"), *Path("root").rglob("*libproj*")], [])
        shutil.copytree(Path(LINUX[0]).parent, "root/opt/kvoronoi")
        table = (SAMPLES / "gauges.csv").read_text().replace("Aspen", "Осина")
        Path("root/p.csv").write_text(table, "cp1251")

        options = "--oo ENCODING=CP1251 --a_srs EPSG:4326 --t_srs EPSG:25832 --geometry cells".split()
        self.run_command(["env", "-i", shutil.which("chroot"), "root", "/opt/kvoronoi/kvoronoi"],
                         "p.csv", "o.gpkg", *options)
        self.run_command(NATIVE, "root/p.csv", "o.gpkg", *options)
        self.assert_same_layers("root/o.gpkg", "o.gpkg")
        _, crs, _, rows = contents("root/o.gpkg")["cells_1"]
        self.assertEqual(crs, "25832")
        self.assertTrue(any("Осина" in fields for fields, _ in rows))
