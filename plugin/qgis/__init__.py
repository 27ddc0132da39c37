"""Loads the compiled plugin, since QGIS installs and qgis_process finds only plugins in Python."""
import ctypes
import os
import sys
from pathlib import Path
from typing import Any, Optional

from qgis.core import Qgis
from qgis.PyQt import sip

FOLDER = Path(__file__).parent
PREFIX = "kvoronoi-qgis-"


def load_library() -> ctypes.CDLL:
    # The name tells the version, because merely loading a library for another QGIS can crash this one.
    running = Qgis.version().split("-")[0]
    built = [file.stem.removeprefix(PREFIX) for file in FOLDER.glob(PREFIX + "*.so")]
    if running not in built:
        raise OSError(f"it was built for QGIS {' and '.join(built) or '(none)'}, and this is QGIS {running}")
    return ctypes.CDLL(str(FOLDER / f"{PREFIX}{running}.so"))


class Plugin:
    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.library: Optional[ctypes.CDLL] = None
        try:
            self.library = load_library()
        except OSError as error:
            message = (f"The kvoronoi plugin cannot start: {error}. "
                       "Build it on this machine with kvoronoi's scripts/install-qgis-plugin.")
            if iface:
                iface.messageBar().pushCritical("kvoronoi", message)
            else:
                print(message, file=sys.stderr, flush=True)

    def initProcessing(self) -> None:
        if self.library:
            self.library.kvoronoi_add_provider()

    def initGui(self) -> None:
        if self.library:
            address = ctypes.c_void_p(sip.unwrapinstance(self.iface))
            self.library.kvoronoi_add_gui(address, os.fsencode(FOLDER))
        self.initProcessing()

    def unload(self) -> None:
        if self.library:
            self.library.kvoronoi_remove_gui()
            self.library.kvoronoi_remove_provider()


def classFactory(iface: Any) -> Plugin:
    return Plugin(iface)
