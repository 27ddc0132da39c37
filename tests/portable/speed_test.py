"""A million cells, from GeoPackage to GeoPackage: the best of some runs in turn."""
import os
import time

from commands import LINUX, NATIVE, WINDOWS, CommandTest, million_points, usage_of


class SpeedTest(CommandTest):
    def test_each_takes_at_most_1_3_times_the_native_time(self):
        points = million_points()
        runs = {"native": (NATIVE, []), "Linux": (LINUX, []), "Windows under Wine": (WINDOWS, [])}
        for _ in range(5):
            for command, times in runs.values():
                start = time.monotonic()
                usage = usage_of(command, points, "o.gpkg", "--geometry", "cells", "-q")
                times.append((time.monotonic() - start, usage.ru_utime + usage.ru_stime))
                os.remove("o.gpkg")
        best = {name: list(map(min, zip(*times))) for name, (_, times) in runs.items()}
        for name, (elapsed, processor) in best.items():
            ratios = elapsed / best["native"][0], processor / best["native"][1]
            print(f"{name}: {elapsed:.2f} s ({ratios[0]:.2f}), "
                  f"{processor:.2f} s of processor time ({ratios[1]:.2f})")
            with self.subTest(name):
                self.assertLessEqual(max(ratios), 1.3)
