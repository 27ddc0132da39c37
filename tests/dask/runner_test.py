"""kvoronoi-dask, on real local clusters."""
import os
import re
import runpy
import signal
import subprocess
import time
import unittest
from pathlib import Path

import psutil
from folder import BUILD, FolderTest, write_points
from osgeo import gdal

CELLS = "--geometry cells -K 2 --id-field name --a_srs EPSG:3035"


def wrap_command(script):
    """Makes ./spy: a shell script that logs its arguments, and runs before the real command."""
    Path("spy").write_text(f'#!/bin/sh\necho "$*" >>log\n{script}\nexec kvoronoi "$@"\n')
    Path("spy").chmod(0o755)


def parts_run():
    """Since the last call."""
    log = Path("log").read_text()
    Path("log").unlink()
    return sorted(re.findall(r"\.gpkg --part (\S+)", log))


def wait_for(condition):
    while not condition():  # CTest has the time limit.
        time.sleep(0.05)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class OwnClusterTest(FolderTest):
    def test_a_worker_that_is_killed_during_a_part_loses_nothing(self):
        write_points("p.csv", 2000)
        # The first attempt at part 2 writes its file, and then waits for its worker to be killed.
        wrap_command('case "$*" in *2/4*) if mkdir once 2>/dev/null; then\n'
                     '  kvoronoi "$@"; echo $PPID $$ >once/pids; mv once/pids .; exec sleep 600\n'
                     'fi; esac')
        line = f"kvoronoi-dask p.csv out.vrt --workers 2 --parts 4 --command ./spy {CELLS}"
        with psutil.Popen(line.split(), stderr=subprocess.PIPE, text=True) as runner:
            self.addCleanup(lambda: runner.poll() is None and runner.terminate())
            wait_for(lambda: Path("pids").exists() or runner.poll() is not None)
            worker, command = map(int, Path("pids").read_text().split())
            family = runner.children(recursive=True)
            addresses = {socket.laddr.ip for member in (runner, psutil.Process(worker))
                         for socket in member.connections()}
            self.assertIn(worker, [member.pid for member in family])
            os.kill(worker, signal.SIGKILL)
            said = runner.communicate()[1]
        self.assertEqual(runner.returncode, 0, said)
        self.assertEqual(addresses, {"127.0.0.1"})
        self.assertTrue(has_ended(command))
        self.assertEqual(parts_run().count("2/4"), 2)
        self.assertEqual(list(Path("out.parts").glob("attempt*")), [])

        self.execute(f"kvoronoi p.csv whole.gpkg {CELLS}")
        self.assert_same_layers("out.vrt", "whole.gpkg")


class SchedulerTest(FolderTest):
    """These workers have never seen the runner's code, nor its working folder."""

    @classmethod
    def setUpClass(cls):
        local_cluster = runpy.run_path(f"{BUILD}/bin/kvoronoi-dask")["local_cluster"]
        cls.cluster = cls.enterClassContext(local_cluster(1))

    def runner(self, options, status=0):
        return self.execute(f"kvoronoi-dask p.csv out.vrt --scheduler {self.cluster.scheduler_address} "
                            f"--parts 2 --command ./spy {options}", status)

    def test_a_restart_keeps_only_the_parts_of_the_same_input_and_options(self):
        write_points("p.csv", 200)
        wrap_command("")
        self.runner("")
        self.assertEqual(parts_run(), ["1/2", "2/2"])
        self.assertIn("out.vrt exists", self.runner("", status=1))

        next(Path("out.parts").glob("*-2.gpkg")).unlink()
        self.assertIn("1 of 2 parts are kept", self.runner("--overwrite --memory 8M --threads 2"))
        self.assertEqual(parts_run(), ["2/2"])

        os.truncate(next(Path("out.parts").glob("*-1.gpkg")), 8192)
        self.runner("--overwrite")
        self.assertEqual(parts_run(), ["1/2"])

        Path("out.parts/notes.txt").touch()
        write_points("p.csv", 200, seed=2)
        for options in "", "--buffer 1":
            self.runner(f"--overwrite {options}")
            self.assertEqual(parts_run(), ["1/2", "2/2"])
        self.execute("kvoronoi p.csv whole.gpkg --buffer 1")
        self.assert_same_layers("out.vrt", "whole.gpkg")
        self.assertEqual(len(list(Path("out.parts").glob("*.gpkg"))), 2)
        self.assertTrue(Path("out.parts/notes.txt").exists())

    def test_a_filter_changes_no_fid(self):
        write_points("p.csv", 200)
        wrap_command("")
        self.runner("--geometry cells")
        dataset = gdal.OpenEx("out.vrt")
        layer = dataset.GetLayer(0)
        fids = {cell["name"]: cell.GetFID() for cell in layer}
        self.assertEqual(len(set(fids.values())), 200)
        for name, fid in fids.items():
            layer.SetAttributeFilter(f"name = '{name}'")
            self.assertEqual([cell.GetFID() for cell in layer], [fid])
            self.assertEqual(layer.GetFeature(fid)["name"], name)

        self.assertIn("would replace out.vrt", self.runner("--overwrite --clip out.vrt", status=2))

    def test_a_part_that_fails_is_tried_again(self):
        write_points("p.csv", 200)
        wrap_command('case "$*" in *2/2*) mkdir once && kill -KILL $$; esac')
        self.runner("")
        self.assertEqual(parts_run(), ["1/2", "2/2", "2/2"])

    def test_an_input_that_changes_during_the_run_is_an_error(self):
        write_points("p.csv", 200)
        wrap_command('case "$*" in *.gpkg*) echo 1,1,new >>p.csv; esac')
        self.assertIn("has changed during the run", self.runner("--parts 1", status=1))
        self.assertEqual(list(Path().glob("out.parts/*.gpkg")) + list(Path().glob("*.vrt")), [])

    def test_the_command_explains_a_wrong_option(self):
        wrap_command("")
        self.assertRegex(self.runner("-K 1001", status=2), r"\Akvoronoi-dask: error: --max-order: .*\n\Z")
        self.assertFalse(Path("out.parts").exists())
        self.assertIn("Leave out -fCSV", self.runner("-fCSV", status=2))
        self.assertEqual(self.execute("kvoronoi-dask --version"), self.execute("kvoronoi --version"))


if __name__ == "__main__":
    unittest.main()
