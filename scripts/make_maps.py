"""What scripts/make-images runs after the dialog's pictures: the manual's maps, from the command's results."""
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import qgis.core as core
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

ROOT = Path(__file__).resolve().parents[1]
SAMPLES = ROOT / "resources/samples"


def styled(source: object, **style: str) -> Any:
    layer = core.QgsVectorLayer(str(source))
    symbol = [core.QgsMarkerSymbol, core.QgsLineSymbol, core.QgsFillSymbol][layer.geometryType()]
    layer.renderer().setSymbol(symbol.createSimple(style))
    return layer


def save(name: str, layers: list[Any], crs: str, extent: Any, width: int) -> None:
    settings = core.QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(core.QgsCoordinateReferenceSystem(crs))
    settings.setOutputSize(QSize(width, round(width * extent.height() / extent.width())))
    settings.setOutputDpi(72)
    settings.setBackgroundColor(QColor("white"))
    settings.setExtent(extent.scaled(1.02))
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(ROOT / "docs/images" / name))


def world(folder: Path) -> None:
    subprocess.run([ROOT / "build/bin/kvoronoi", SAMPLES / "world.csv", folder / "world.gpkg", "--distance",
                    "geodesic", "--geometry", "cells", "--tolerance", "1000"], check=True)
    countries = core.QgsApplication.pkgDataPath() + "/resources/data/world_map.gpkg|layername=countries"
    cities = core.QgsVectorLayer(f"file://{SAMPLES}/world.csv?xField=longitude&yField=latitude&crs=EPSG:4326",
                                 "", "delimitedtext")
    cities.renderer().setSymbol(
        core.QgsMarkerSymbol.createSimple({"color": "black", "size": "1", "outline_style": "no"}))
    layers = [cities, styled(folder / "world.gpkg", style="no", outline_color="#0072b2", outline_width="0.3"),
              styled(countries, color="#e9e7e1", outline_style="no")]
    save("world.png", layers, "EPSG:8857", core.QgsRectangle(-17.25e6, -8.4e6, 17.25e6, 8.4e6), 1200)


if __name__ == "__main__":
    application = core.QgsApplication([], False)
    application.initQgis()
    with tempfile.TemporaryDirectory() as temporary:
        world(Path(temporary))
