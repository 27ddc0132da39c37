"""Each folder of the core uses only what the manual allows, and the fronts only public headers."""
import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BASE = {"base"}
MAY_USE = {
    "base": set(),
    "system": BASE,
    "storage": BASE | {"system"},
    "geometry": BASE,
    "diagram": BASE | {"geometry"},
    "engine": BASE | {"system", "storage", "geometry", "diagram"},
    "gis": BASE,
    "tables": BASE | {"gis", "system"},
    "read": BASE | {"gis", "tables", "geometry", "storage"},
    "stages": BASE | {"gis", "geometry", "storage"},
    "write": BASE | {"gis", "system"},
    "job": BASE | {"gis", "tables", "read", "stages", "write"},
}
WITH_GDAL = {"gis", "tables", "read", "stages", "write", "job"}
PLATFORM = re.compile(r"sys/|unistd|fnmatch|fcntl|sched\.h|iconv|csignal|signal\.h|windows\.h")


def includes(folder):
    found = [(file.relative_to(ROOT), name) for file in (ROOT / folder).rglob("*")
             if file.suffix in (".h", ".cpp")
             for name in re.findall(r'^#include [<"](.+)[>"]', file.read_text(), re.MULTILINE)]
    assert found, folder
    return found


class IncludesTest(unittest.TestCase):
    def test_every_folder_has_its_rule_and_no_file_lies_loose(self):
        self.assertEqual({entry.name for entry in (ROOT / "core/src").iterdir()}, set(MAY_USE))

    def test_a_folder_uses_only_what_it_may(self):
        for folder, allowed in MAY_USE.items():
            for file, name in includes("core/src/" + folder):
                self.assertNotIn(name.split("/")[0], set(MAY_USE) - allowed - {folder}, file)
                self.assertNotRegex(name, r"^(Q|qgs)", file)
                if folder not in WITH_GDAL:
                    self.assertNotRegex(name, r"^(kvoronoi/ogr/|ogr|gdal|cpl_|geos)", file)

    def test_only_system_calls_the_platform(self):
        for folder in ["core", "cli", "ui", "plugin"]:
            for file, name in includes(folder):
                self.assertTrue("system" in file.parts or not PLATFORM.match(name), (file, name))

    def test_the_fronts_use_only_public_headers(self):
        for folder in ["core/include", "cli", "ui", "plugin", "examples"]:
            for file, name in includes(folder):
                self.assertNotIn(name.split("/")[0], MAY_USE, file)


if __name__ == "__main__":
    unittest.main()
