"""What differs on Windows, tried under Wine."""
import json
import os
import pty
import select
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from commands import HOME, LINUX, NATIVE, WINDOWS, CommandTest, million_points, usage_of
from folder import CITIES, contents, write_geopackage

HOLDER = HOME / "hold_open.exe"
SHARE_READ, SHARE_READ_WRITE, SHARE_ALL = 1, 3, 7


def setUpModule():
    source = Path(__file__).with_name("hold_open.c")
    subprocess.run(["x86_64-w64-mingw32-gcc-posix", "-o", HOLDER, source], check=True)


@contextmanager
def held_open(file, sharing):
    with subprocess.Popen(["wine", HOLDER, file, str(sharing)], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as holder:
        assert holder.stdout.readline().strip() == b"held"
        yield


def files():
    """All that is in the present folder."""
    return {str(path): path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def wait_until_writing(pause=lambda: time.sleep(0.01)):
    deadline = time.monotonic() + 300
    while not any(file.stat().st_size > 1e6 for file in Path().glob(".kvoronoi-tmp-*/new/*.gpkg")):
        assert time.monotonic() < deadline
        pause()


def peak_megabytes(command, points):
    usage_of(["/usr/bin/time", "-f", "%M", "-o", "peak.txt", *command], points, "o.gpkg", "-q",
             "--overwrite", "--geometry", "cells", "--memory", "32M")
    return int(Path("peak.txt").read_text()) / 1024


def long_run(output):
    return [*WINDOWS, str(million_points()), output, "--overwrite", "--geometry", "cells"]


class Terminal:
    """A command in a console of Wine's."""

    def __init__(self, line):
        self.shown = b""
        self.pid, self.keyboard = pty.fork()
        if self.pid == 0:
            os.execvp("sh", ["sh", "-c", 'stty rows 50 cols 500; exec "$@"', "sh", *line])

    def watch(self):
        if select.select([self.keyboard], [], [], 0.01)[0]:
            with suppress(OSError):
                self.shown += os.read(self.keyboard, 65536)

    def finish(self):
        """Gives the exit status."""
        while (ended := os.waitpid(self.pid, os.WNOHANG))[0] == 0:
            self.watch()
        for _ in range(100):
            self.watch()
        os.close(self.keyboard)
        return os.waitstatus_to_exitcode(ended[1])


class WindowsTest(CommandTest):
    def test_paths_and_arguments_with_spaces_and_letters_of_any_script(self):
        folder = Path("Мои данные 地図 🌍")
        folder.mkdir()
        rows = "".join(f"{i},{i * i % 997},Ж{i % 2}\n" for i in range(5000))
        (folder / "σημεία 点.csv").write_text("x,y,имя\n" + rows)
        options = ["--where", "\"имя\" = 'Ж1'", "--geometry", "cells", "--nln", "ячейки", "-s", "100", "-q"]
        self.run_command(NATIVE, folder / "σημεία 点.csv", "expected.gpkg", *options)
        share = Path(os.environ["WINEPREFIX"], "dosdevices/unc/server/share")
        share.parent.mkdir(parents=True, exist_ok=True)
        share.symlink_to(Path.cwd())
        self.addCleanup(share.unlink)
        for start in ["", "Z:" + os.getcwd().replace("/", "\\") + "\\", "\\\\server\\share\\"]:
            with self.subTest(start):
                place = f"{start}{folder}\\"
                self.run_command(WINDOWS, place + "σημεία 点.csv", place + "résultat 結果.gpkg", "--overwrite",
                                 *options, "--scratch", place, "--site-cache", place + "кэш",
                                 "--stats", place + "счёт.json")
                self.assert_same_layers(folder / "résultat 結果.gpkg", "expected.gpkg")
                self.assertEqual(json.loads((folder / "счёт.json").read_text())["sites"], 2500)
                self.assertEqual(set(os.listdir(folder)),
                                 {"σημεία 点.csv", "résultat 結果.gpkg", "кэш", "кэш.fields", "счёт.json"})
                self.assertIn("belongs to the input", self.run_command(
                    WINDOWS, place + "σημεία 点.csv", f"{folder}\\σημεία 点.CSV", "--overwrite", status=2))
        for name in ["форма.shp", "форма.fgb", "форма.geojson"]:
            self.run_command(WINDOWS, CITIES, folder / name, "--geometry", "vertices")
            self.run_command(WINDOWS, folder / name, "-f", "null")
        self.assertIn("нет 无.csv", self.run_command(WINDOWS, "нет 无.csv", "o.gpkg", status=1))

    def test_a_long_path_is_written_or_refused(self):
        Path("c.gpkg").write_text("of the current folder")
        for length, status in [(160, 0), (210, 1), (245, 1)]:
            name = "thiessen-polygons-of-the-rain-gauges.gpkg"
            folder = Path("h" * (length - len(f"Z:{os.getcwd()}//{name}")))
            folder.mkdir()
            said = self.run_command(["timeout", "60", *WINDOWS], CITIES, folder / name, status=status)
            self.assertEqual(("too long" in said, os.listdir(folder)),
                             (True, []) if status else (False, [name]))

    def test_letter_case_gets_past_no_guard(self):
        Path("p.csv").write_text("lon,lat\n1,2\n3,4\n")
        for options, words in [("P.shp --t_srs EPSG:3035", "taken for the CRS"),
                               ("-f null --site-cache sites --stats SITES", "site cache")]:
            self.assertIn(words, self.run_command(WINDOWS, "p.csv", *options.split(), status=2))

    def test_tables_in_other_encodings(self):
        for encoding, name, told in [("utf-16", "Ж😀", ""), ("utf-16-be", "Ж😀", ""), ("utf-32", "Ж😀", ""),
                                     ("cp1251", "Ёлка", "CP1251"), ("koi8-r", "Ёлка", "KOI8-R"),
                                     ("iso-8859-2", "Łódź", "ISO-8859-2"), ("shift_jis", "東京", "Shift_JIS"),
                                     ("gbk", "北京", "GBK"), ("cp1252", "Köln €", "windows-1252")]:
            with self.subTest(encoding):
                text = "x,y,name\n" + "".join(f"{i},{i * i % 997},{name}{i}\n" for i in range(3000))
                Path("p.csv").write_text(text, encoding)
                Path("plain.csv").write_text(text)
                options = ["--geometry", "cells", "--overwrite"]
                self.run_command(NATIVE, "plain.csv", "expected.gpkg", *options)
                options += ["--oo", f"ENCODING={told}"] if told else []
                self.run_command(WINDOWS, "p.csv", "o.gpkg", *options)
                self.assert_same_layers("o.gpkg", "expected.gpkg")
        self.assertIn("not a known encoding",
                      self.run_command(WINDOWS, "p.csv", "-f", "null", "--oo", "ENCODING=CP7", status=2))
        Path("p.csv").write_bytes("x,y\n1,2\n3,4\n".encode("utf-16")[:-1])
        self.assertIn("cut short", self.run_command(WINDOWS, "p.csv", "-f", "null", status=1))

    def test_it_keeps_to_the_memory_limit(self):
        write_geopackage("few.gpkg", 10)
        for name, command in [("Linux", LINUX), ("Windows", WINDOWS)]:
            idle, busy = peak_megabytes(command, "few.gpkg"), peak_megabytes(command, million_points())
            print(f"{name} with --memory 32M: {busy:.0f} MB for a million sites, {idle:.0f} MB for ten")
            self.assertLess(busy - idle, 32)

    def test_an_output_that_is_held_open_stays_whole(self):
        for output, held in [("o.gpkg", "o.gpkg"), ("o.csv", "o.csv"), ("o.shp", "o.dbf")]:
            self.run_command(WINDOWS, CITIES, output)
            before = files()
            for sharing in [0, SHARE_READ, SHARE_READ_WRITE, SHARE_ALL]:
                with self.subTest(held=held, sharing=sharing), held_open(held, sharing):
                    said = self.run_command(WINDOWS, CITIES, output, "-K", "2", "--overwrite", status=1)
                    self.assertRegex(said, f"{held} is in use by another program.*Close it there")
                    self.assertEqual(files(), before)
            self.run_command(WINDOWS, CITIES, output, "-K", "2", "--overwrite")
            self.assertNotEqual(files()[held], before[held])

    def test_layers_are_added_to_a_geopackage_that_another_program_shows(self):
        self.run_command(WINDOWS, CITIES, "o.gpkg")
        with held_open("o.gpkg", SHARE_READ_WRITE):
            self.run_command(WINDOWS, CITIES, "o.gpkg", "--update", "--geometry", "cells")
        self.assertEqual(set(contents("o.gpkg")), {"edges_1", "cells_1"})

    def test_an_output_that_is_opened_during_the_run_stays_whole_and_other_runs_stay_out(self):
        self.run_command(WINDOWS, CITIES, "o.gpkg")
        before = files()
        with subprocess.Popen(long_run("o.gpkg"), stderr=subprocess.PIPE, text=True) as run:
            wait_until_writing()
            run.send_signal(signal.SIGSTOP)
            try:
                self.assertIn("Another run is writing",
                              self.run_command(WINDOWS, CITIES, "O.GPKG", "--overwrite", status=1))
                with held_open("o.gpkg", SHARE_READ):
                    run.send_signal(signal.SIGCONT)
                    self.assertIn("in use by another program", run.stderr.read())
            finally:
                run.send_signal(signal.SIGCONT)
        self.assertEqual(run.returncode, 1)
        self.assertEqual(files(), before)

    def test_ctrl_c_leaves_the_old_output_and_nothing_else(self):
        self.run_command(WINDOWS, CITIES, "o.gpkg")
        before = files()
        terminal = Terminal([*long_run("o.gpkg"), "--memory", "16M", "--scratch", "."])
        wait_until_writing(terminal.watch)
        os.write(terminal.keyboard, b"\x03")
        self.assertEqual(terminal.finish(), 0xC000013A & 0xFF)
        self.assertIn(b"Stopped", terminal.shown)
        self.assertEqual(files(), before)

    def test_a_killed_run_leaves_the_old_output_and_the_next_one_tidies_up(self):
        self.run_command(WINDOWS, CITIES, "o.gpkg")
        before = files()
        with subprocess.Popen([*long_run("o.gpkg"), "--memory", "16M", "--scratch", "."]) as run:
            wait_until_writing()
            run.kill()
        self.assertEqual(Path("o.gpkg").read_bytes(), before["o.gpkg"])
        self.run_command(WINDOWS, CITIES, "other.gpkg")
        self.assertEqual(sorted(os.listdir()), ["o.gpkg", "other.gpkg"])

    def test_threads_that_end_touch_no_freed_memory(self):
        # So small a lattice needs the big numbers that each thread keeps. Wine checks the heap.
        Path("p.csv").write_text("x,y\n" + "".join(f"{i % 40}e-300,{i // 40}e-300\n" for i in range(1600)))
        said = self.run_command(WINDOWS, "p.csv", "-f", "null", "-K", "2", "--threads", "4", "-s", "200",
                                environment={"WINEDEBUG": "warn+heap"})
        self.assertNotIn(":heap:", said)

    def test_a_console_shows_any_letter(self):
        terminal = Terminal([*WINDOWS, "Ярослав.csv", "o.gpkg"])
        self.assertEqual(terminal.finish(), 1)
        self.assertIn("Ярослав.csv", terminal.shown.decode())

    def test_a_site_cache_is_replaced_while_another_run_reads_it(self):
        options = ["-f", "null", "--site-cache", "cache"]
        self.run_command(WINDOWS, CITIES, *options)
        write_geopackage("p.gpkg", 100)
        with held_open("cache", SHARE_ALL):
            self.assertIn("rebuilt", self.run_command(WINDOWS, "p.gpkg", *options))
        self.assertNotIn("rebuilt", self.run_command(WINDOWS, "p.gpkg", *options))
        self.assertEqual(list(Path().glob("cache.*old")), [])
