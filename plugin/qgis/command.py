"""Finding the kvoronoi command, and talking to it. docs/command.md describes the lines that are exchanged."""
import json
import os
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any, Callable, Dict, List, Mapping

NAME = "kvoronoi.exe" if os.name == "nt" else "kvoronoi"
SYSTEM = {"win32": "windows", "linux": "linux"}.get(sys.platform)
CURE = ((f"Install the plugin from kvoronoi-qgis-{SYSTEM}.zip, which holds the command. " if SYSTEM else "")
        + "To use a command of your own, put it on PATH or name it in KVORONOI_COMMAND, and restart QGIS.")
ERROR_PREFIX = "kvoronoi: error: "

Option = Dict[str, Any]  # One entry of --describe.


class CommandError(Exception):
    """A failure, in the command's words. One that an option causes starts with that option: "--snap: "."""


def find(own: Path) -> str:
    named = os.environ.get("KVORONOI_COMMAND")
    if named:
        return named
    if own.is_file():
        if not os.access(own, os.X_OK):
            with suppress(OSError):  # QGIS's installer drops the permission. If this fails, so does starting.
                own.chmod(own.stat().st_mode | 0o111)
        return str(own)
    # Not shutil.which(), which on Windows looks in the current folder first.
    for folder in filter(os.path.isabs, os.get_exec_path()):
        if os.path.isfile(os.path.join(folder, NAME)):
            return os.path.join(folder, NAME)
    raise CommandError(f"There is no command {NAME} in {own.parent} or on PATH. {CURE}")


class Command:
    """The command for the plugin in `folder`. Raises CommandError unless there is one of its version."""

    def __init__(self, folder: Path) -> None:
        metadata = (folder / "metadata.txt").read_text(encoding="utf-8")
        self.version: str = re.findall(r"^version=(\S+)", metadata, re.MULTILINE)[0]
        self.path = find(folder / "bin" / NAME)
        found = re.match(r"kvoronoi (\S+)", self.answer("--version"))
        if not found or found[1] != self.version:
            what = f"version {found[1]}" if found else "another program"
            raise CommandError(
                f"It needs the command of version {self.version}, and {self.path} is {what}. {CURE}")
        self.options: List[Option] = json.loads(self.answer("--describe"))

    def start(self, argument: str, errors: Any) -> "subprocess.Popen[bytes]":
        try:
            return subprocess.Popen([self.path, argument], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                    stderr=errors, creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0))
        except OSError as error:
            raise CommandError(f"{self.path} cannot be run: {error.strerror}. {CURE}") from None

    def answer(self, argument: str) -> str:
        with self.start(argument, subprocess.PIPE) as process:
            try:
                text, errors = (each.decode(errors="replace") for each in process.communicate(timeout=60))
            except subprocess.TimeoutExpired:
                process.kill()
                raise CommandError(f"{self.path} does not answer. {CURE}") from None
        if process.returncode != 0:
            raise CommandError(f"{self.path} {argument} fails with \"{errors.strip()}\". {CURE}")
        return text

    def run(self, job: Mapping[str, Any], handlers: Mapping[str, Callable[[Any], Any]],
            cancelled: Callable[[], bool]) -> None:
        """Gives each of the command's lines to the handler of its kind, and sends back what that returns,
        unless it is None. Nothing of the job is on the command line, where other users could read it."""
        with tempfile.TemporaryFile() as errors:
            process = self.start("--hosted", errors)
            assert process.stdin and process.stdout
            try:
                send(process.stdin, job)
                for line in process.stdout:
                    if not line.endswith(b"\n"):
                        break
                    kind, value = json.loads(line.decode(errors="replace"))
                    reply = handlers[kind](value)
                    if reply is None:
                        continue
                    if cancelled():  # Only now, while the command waits, is it sure not to succeed.
                        break
                    send(process.stdin, reply)
            finally:
                # On any system, closed pipes make the command remove what it has written, and end.
                for pipe in process.stdout, process.stdin:
                    with suppress(OSError):
                        pipe.close()
                process.wait()
            errors.seek(0)
            said = errors.read().decode(errors="replace")
        if process.returncode == 0:
            return
        if cancelled():
            raise CommandError("Cancelled.")
        if ERROR_PREFIX in said:
            raise CommandError(said.split(ERROR_PREFIX, 1)[1].strip())
        raise CommandError(f"{self.path} ended with status {process.returncode}. {said.strip()}".strip())


def send(pipe: Any, value: Any) -> None:
    with suppress(OSError):  # The command has ended, and its status tells why.
        pipe.write(json.dumps(value, ensure_ascii=False).encode(errors="replace") + b"\n")
        pipe.flush()
