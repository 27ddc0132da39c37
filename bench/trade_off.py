"""The scan engine's time against its workspace, beside the curve of the paper's Theorem 4.2."""

import math
import statistics
from pathlib import Path

import matplotlib.pyplot as plt
from harness import Bench, table

PICTURE = Path(__file__).resolve().parent.parent / "docs" / "images" / "trade-off.png"
SWEEP = {2_500: [30, 100, 300, 1000], 10_000: [300, 1000, 3000], 30_000: [1000, 3000, 10_000],
         100_000: [10_000, 30_000]}


def theorem(sites: int, workspace: int) -> float:
    return sites**2 / workspace * math.log2(workspace)


def trade_off(bench: Bench) -> None:
    """The scan engine on uniform sites, for several n and s. Redraws docs/images/trade-off.png."""
    runs = {(n, s): bench.kvoronoi(bench.points("uniform", n), "--engine", "scan", "-s", s, repeats=1)
            for n, workspaces in SWEEP.items() for s in workspaces}
    seconds = {key: run.stat("seconds") for key, run in runs.items()}
    table(["n", "s", "Passes", "Seconds", "Workspace, KB"],
          ([*key, int(run.stat("input_passes")), seconds[key], round(run.stat("peak_workspace_bytes") / 1024)]
           for key, run in runs.items()))

    constant = statistics.geometric_mean(seconds[key] / theorem(*key) for key in runs)
    figure, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
    for n, workspaces in SWEEP.items():
        (line,) = axes.loglog(workspaces, [seconds[n, s] for s in workspaces], "o-", label=f"n = {n:,}")
        axes.loglog(workspaces, [constant * theorem(n, s) for s in workspaces], "--", color=line.get_color())
    axes.plot([], [], "--", color="grey", label="c (n²/s) log s, one c for all")
    axes.set(xlabel="Workspace s", ylabel="Seconds", title="The scan engine, measured and in theory")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", fontsize="small")
    figure.savefig(PICTURE, dpi=90, metadata={"Software": None})
