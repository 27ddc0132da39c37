#!/usr/bin/python3
"""Computes a large diagram in parts, on Dask workers that share a file system.

The sites are sorted once. Each part is a run of the kvoronoi command, and becomes a
GeoPackage in the folder OUTPUT.parts. OUTPUT.vrt opens them as one dataset. A run
that is started again keeps the finished parts of the same input and options.

Any other option goes to the command: see kvoronoi --help.
"""
# Dask sends workers the functions of a main program by value, so as long as this is one file, they need no
# copy of it.
import argparse
import fcntl
import hashlib
import json
import logging
import os
import re
import shutil
import signal
import sqlite3
import struct
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn
from xml.etree import ElementTree

try:
    import distributed
except ImportError:
    sys.exit("kvoronoi-dask: error: Dask is missing. Install python3-distributed.")

# How often a part is run again after the command has failed. Dask has its own limit for lost workers.
RETRIES = 2
# These change no feature, so a run that is started again may have other values for them.
RESOURCES = (["--memory"], ["--workspace", "-s"], ["--threads"], ["--scratch"])
RESERVED = ("--part", "--site-cache", "--sort-only", "--stats", "--update", "--format", "--first-fid")
# A VRT numbers features as it meets them, so a filter would change FIDs unless the parts have their own.
FIDS_PER_PART = 10**11
LONGEST_VRT = 10 << 20
# All that is ever removed from the folder of parts.
PART_OR_ATTEMPT = re.compile(r"[0-9a-f]{16}-\d+\.gpkg|attempt-\w{8}")


class Failure(Exception):
    """Its arguments are a message and an exit status."""

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message, status)


@dataclass(frozen=True)
class Report:
    # Changes whenever the same options may give other features.
    origin: str
    messages: list[str]


@dataclass(frozen=True)
class Job:
    """What the workers are told. Its methods run on them."""

    program: str
    directory: Path
    input: str
    options: list[str]
    folder: Path

    def run(self, *arguments: str) -> Report:
        # The command ends with its worker, even one that is killed.
        line = ["setpriv", "--pdeathsig", "TERM", self.program, self.input, *arguments, *self.options,
                "--site-cache", str(self.folder / "sites"), "--stats", "-", "--quiet"]
        done = subprocess.run(line, cwd=self.directory, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, errors="replace")
        if done.returncode < 0:
            raise Failure(f"The command was ended by a signal ({signal.strsignal(-done.returncode)}). If the "
                          "worker ran out of memory, give a lower limit with --memory.")
        if done.returncode != 0:
            message = done.stderr.strip().rpartition("kvoronoi: error: ")[2]
            raise Failure(message or f"{self.program} has failed.", 2 if done.returncode == 2 else 1)
        stats = json.loads(done.stdout)
        return Report(f"{stats['version']} {stats['fingerprint']}", done.stderr.splitlines())

    def sort(self, count: int) -> Report:
        """Also has the command check the options, and the number of parts."""
        return self.run("--sort-only", "--part", f"1/{count}")

    def compute(self, index: int, count: int, file: Path, origin: str) -> Report:
        if is_whole(file):  # Dask runs a task again when it loses the worker that holds its report.
            return Report(origin, [])
        # An attempt on a worker that only seems lost may still be running, so each has its own folder.
        with tempfile.TemporaryDirectory(prefix="attempt-", dir=self.folder) as attempt:
            draft = Path(attempt) / file.name
            report = self.run(str(draft), "--part", f"{index}/{count}",
                              "--first-fid", str((index - 1) * FIDS_PER_PART + 1))
            if report.origin != origin:
                raise Failure("The input or the mask has changed during the run, or the workers have "
                              "different versions of kvoronoi. Run again when nothing is changing.")
            with draft.open("rb") as written:
                os.fsync(written)
            draft.replace(file)
        return report


def is_whole(part: Path) -> bool:
    """Whether the file exists, and is as long as its SQLite header says."""
    try:
        with part.open("rb") as file:
            page_size, pages = struct.unpack(">16xH10xI", file.read(32))
    except (FileNotFoundError, struct.error):
        return False
    return bool(part.stat().st_size == (65536 if page_size == 1 else page_size) * pages)


def layer_names(part: Path) -> list[str]:
    with closing(sqlite3.connect(part.as_uri() + "?immutable=1", uri=True)) as package:
        return [name for name, in package.execute("SELECT table_name FROM gpkg_contents ORDER BY rowid")]


def write_vrt(output: Path, parts: list[Path]) -> None:
    dataset = ElementTree.Element("OGRVRTDataSource")
    for name in layer_names(parts[0]):
        union = ElementTree.SubElement(dataset, "OGRVRTUnionLayer", name=name)
        ElementTree.SubElement(union, "FieldStrategy").text = "FirstLayer"
        ElementTree.SubElement(union, "PreserveSrcFID").text = "ON"
        for part in parts:
            layer = ElementTree.SubElement(union, "OGRVRTLayer", name=name)
            source = ElementTree.SubElement(layer, "SrcDataSource", relativeToVRT="1")
            source.text = str(part.relative_to(output.parent))
    ElementTree.indent(dataset)
    draft = parts[0].with_name("draft.vrt")
    draft.write_text(ElementTree.tostring(dataset, "unicode") + "\n", "utf-8")
    draft.replace(output)
    if output.stat().st_size > LONGEST_VRT:
        say(f"warning: GDAL opens a VRT as long as {output.name} only with OGR_VRT_FORCE_LOADING=YES.")


def remove_all_but(parts: list[Path], folder: Path) -> None:
    for entry in set(folder.iterdir()).difference(parts):
        if not PART_OR_ATTEMPT.fullmatch(entry.name):
            continue
        if entry.is_dir():
            shutil.rmtree(entry, ignore_errors=True)
        else:
            entry.unlink()


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    folder.mkdir(exist_ok=True)
    with open(folder / "lock", "a") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise Failure(f"Another run is writing {folder}. Wait for it, or choose another output.")
        try:
            yield
        finally:
            if os.listdir(folder) == ["lock"]:  # The run was refused.
                shutil.rmtree(folder, ignore_errors=True)


def local_cluster(workers: int) -> Any:
    # Every node serves status pages, even without a dashboard. LocalCluster would let those of the workers
    # listen on all interfaces.
    loopback = {"host": "127.0.0.1", "port": 0, "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    # The command keeps to its own memory limit.
    worker = {"cls": distributed.Nanny,
              "options": loopback | {"nthreads": 1, "memory_limit": 0, "silence_logs": logging.CRITICAL}}
    return distributed.SpecCluster(dict.fromkeys(range(workers), worker),
                                   {"cls": distributed.Scheduler, "options": loopback},
                                   silence_logs=logging.CRITICAL)


def compute_parts(client: Any, job: Job, count: int, request: list[str], quiet: bool) -> list[Path]:
    """Returns the files of all parts. A part gets its name when it is whole, and that tells its origin."""
    shown: set[str] = set()

    def result(future: Any) -> Report:
        report: Report = future.result()
        for message in report.messages:
            if message not in shown:
                print(message, file=sys.stderr)
        shown.update(report.messages)
        return report

    def note(message: str) -> None:
        if not quiet:
            say(message)

    if not client.nthreads():
        note("Waiting for a worker.")
    origin = result(client.submit(job.sort, count, pure=False)).origin
    key = hashlib.sha256(json.dumps([origin, count, FIDS_PER_PART, request]).encode()).hexdigest()[:16]
    parts = [job.folder / f"{key}-{index}.gpkg" for index in range(1, count + 1)]
    futures = [client.submit(job.compute, index, count, part, origin, retries=RETRIES, pure=False)
               for index, part in enumerate(parts, 1) if not is_whole(part)]
    kept = count - len(futures)
    note(f"The sites are sorted. {kept} of {count} parts are kept from an earlier run." if kept else
         "The sites are sorted.")
    for done, future in enumerate(distributed.as_completed(futures), kept + 1):
        result(future)
        note(f"{done} of {count} parts are done.")
    return parts


def say(message: str) -> None:
    print(f"kvoronoi-dask: {message}", file=sys.stderr)


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def parse_arguments() -> tuple[argparse.Namespace, list[str]]:
    """Returns our own options, and the words that say which diagram is wanted."""
    beside = Path(__file__).resolve().with_name("kvoronoi")
    command = str(beside) if beside.exists() else beside.name
    if "--version" in sys.argv:
        os.execvp(command, [command, "--version"])
    parser = argparse.ArgumentParser("kvoronoi-dask", "%(prog)s INPUT OUTPUT.vrt [options]", __doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False)
    parser.add_argument("input", metavar="INPUT", help="the points, in a file")
    parser.add_argument("output", metavar="OUTPUT.vrt", type=Path, help="the OGR VRT to write")
    parser.add_argument("--parts", metavar="N", type=positive, default=16,
                        help="how many parts to make; default: %(default)s")
    cluster = parser.add_mutually_exclusive_group()
    cluster.add_argument("--scheduler", metavar="ADDRESS",
                         help="a running Dask scheduler; default: a local one")
    cluster.add_argument("--workers", metavar="N", type=positive, default=len(os.sched_getaffinity(0)),
                         help="how many local workers to start; default: one for each core")
    parser.add_argument("--command", metavar="FILE", default=command,
                        help="the workers' kvoronoi; default: the one beside this program")
    parser.add_argument("--overwrite", action="store_true", help="replace an existing OUTPUT.vrt")
    parser.add_argument("-q", "--quiet", action="store_true", help="show only warnings and errors")
    for names in RESOURCES:
        parser.add_argument(*names, help=argparse.SUPPRESS)
    parser.set_defaults(threads="1")

    arguments, request = parser.parse_known_args()
    if arguments.output.suffix != ".vrt":
        parser.error(f"The output ({arguments.output}) must end in .vrt, and come before the options.")
    for word in request:
        if word.partition("=")[0] in RESERVED or word.startswith("-f"):
            parser.error(f"Leave out {word}: this program sets or rules out that option of the command.")
    return arguments, request


def run(arguments: argparse.Namespace, request: list[str]) -> None:
    output = arguments.output.absolute()
    if output.exists() and not arguments.overwrite:
        raise Failure(f"{arguments.output} exists. Replace it with --overwrite, or choose another name.")
    for name in [arguments.input, *(word.removeprefix("--clip=") for word in request)]:
        if output.exists() and os.path.exists(name) and output.samefile(name):
            raise Failure(f"The output would replace {name}, which this run reads. Choose another name.", 2)
    options = request + [f"{name}={value}" for name, *_ in RESOURCES
                         if (value := vars(arguments)[name.lstrip("-")]) is not None]
    job = Job(arguments.command, Path.cwd(), arguments.input, options, output.with_suffix(".parts"))
    with locked(job.folder):
        address = arguments.scheduler
        with (nullcontext(address) if address else local_cluster(arguments.workers) as cluster,
              distributed.Client(cluster) as client):
            parts = compute_parts(client, job, arguments.parts, request, arguments.quiet)
        # Until here, a previous output stays whole.
        write_vrt(output, parts)
        remove_all_but(parts, job.folder)


def fail(message: str, status: int = 1) -> NoReturn:
    say(f"error: {message}")
    sys.exit(status)


def main() -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # On a busy machine, Dask's client may close its event loop on a timer that has just run out, and asyncio
    # logs that as an error. Real failures arrive through the futures.
    logging.getLogger("asyncio").setLevel(logging.CRITICAL)
    try:
        run(*parse_arguments())
    except Failure as failure:
        fail(*failure.args)
    except distributed.KilledWorker:
        fail("A part has lost several workers in a row. Run again to go on, perhaps with less --memory.")
    except distributed.CancelledError:
        fail("The scheduler has gone, or has dropped the work. Run again to go on.")
    except OSError as error:
        fail(f"Cannot use {error.filename}: {error.strerror}." if error.filename else f"{error}.")
    except ValueError as error:  # Dask's word for a malformed address.
        fail(f"{error}.", 2)
    except KeyboardInterrupt:
        fail("Stopped before the end. Finished parts are kept for the next run.")


if __name__ == "__main__":
    main()
