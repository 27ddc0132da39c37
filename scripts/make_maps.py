"""For scripts/make-images: draws the manual's maps from the command's results."""
import re
import shutil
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


def dots(table: str, size: str) -> Any:
    uri = f"file://{SAMPLES / table}?xField=longitude&yField=latitude&crs=EPSG:4326"
    layer = core.QgsVectorLayer(uri, "", "delimitedtext")
    layer.renderer().setSymbol(core.QgsMarkerSymbol.createSimple({"color": "black", "size": size}))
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
    cities = dots("world.csv", "1")
    layers = [cities, styled(folder / "world.gpkg", style="no", outline_color="#0072b2", outline_width="0.3"),
              styled(countries, color="#e9e7e1", outline_style="no")]
    save("world.png", layers, "EPSG:8857", core.QgsRectangle(-17.25e6, -8.4e6, 17.25e6, 8.4e6), 1200)


def recipes(folder: Path) -> None:
    shutil.copytree(SAMPLES, folder, dirs_exist_ok=True)
    for commands in re.findall(r"```sh\n(.*?)```", (ROOT / "docs/example.md").read_text(), re.S):
        subprocess.run(f'PATH="{ROOT}/build/bin:$PATH"; {commands}', shell=True, cwd=folder, check=True,
                       stdout=subprocess.DEVNULL)
    blue = {"color": "#d6e8f3", "outline_color": "#0072b2"}
    basins = styled(folder / "basins.geojson", style="no", outline_color="black", outline_width="0.6")
    gauges, valley = dots("gauges.csv", "2.5"), core.QgsRectangle(495e3, 6761e3, 567e3, 6828e3)
    save("weights.png", [gauges, basins, styled(folder / "weights.gpkg", **blue)], "EPSG:25832", valley, 360)
    gaps = styled(folder / "gaps.gpkg", color="#d55e00", size="3.5", name="diamond", outline_style="no")
    save("gaps.png", [gaps, gauges, basins, styled(folder / "weights.gpkg", **blue)], "EPSG:25832", valley,
         360)
    plots = styled(folder / "plots.gpkg", **blue)
    save("plots.png", [styled(folder / "buildings.geojson", color="#555555"), plots], "EPSG:25832",
         plots.extent(), 560)
    prague = styled(f"{folder}/backup.gpkg|subset=site = 'Prague'", color="#f3c9a8", outline_color="#d55e00")
    save("backup.png", [styled(folder / "cities.geojson", color="black", size="2"), prague,
                        styled(folder / "backup.gpkg", **blue)], "EPSG:3035", prague.extent().scaled(1.8),
         400)


if __name__ == "__main__":
    application = core.QgsApplication([], False)
    application.initQgis()
    with tempfile.TemporaryDirectory() as temporary:
        world(Path(temporary))
        recipes(Path(temporary))
