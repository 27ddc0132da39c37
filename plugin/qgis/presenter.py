"""How a result looks when it is added to the project."""
import json
from pathlib import Path
from typing import Any, List

from qgis.core import (QgsCategorizedSymbolRenderer, QgsFillSymbol, QgsLineSymbol, QgsMarkerSymbol,
                       QgsProcessingLayerPostProcessorInterface, QgsRendererCategory, QgsSymbolLayerUtils,
                       QgsVectorLayer)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtGui import QColor

STYLES = json.loads(Path(__file__).with_name("orders.json").read_text(encoding="utf-8"))["orders"]


def make_symbol(order: int, geometry: str) -> Any:
    style = STYLES[(order - 1) % len(STYLES)]
    line, width = style["color"], str(style["millimetres"])
    if geometry == "vertices":
        return QgsMarkerSymbol.createSimple({"color": line})
    if geometry == "edges":
        return QgsLineSymbol.createSimple({"color": line, "width": width, "capstyle": "round"})
    fill = QColor(line)
    fill.setAlpha(int(255 * style["fill"] + 0.5))
    return QgsFillSymbol.createSimple(
        {"color": QgsSymbolLayerUtils.encodeColor(fill), "outline_color": line, "outline_width": width})


class Presenter(QgsProcessingLayerPostProcessorInterface):  # type: ignore[misc]
    """If the result has several orders, each gets its colour."""

    # QGIS owns a presenter, but does not keep its half in Python alive.
    living: List["Presenter"] = []

    def __init__(self, orders: range, geometry: str) -> None:
        super().__init__()
        self.orders = orders
        self.geometry = geometry
        Presenter.living = [each for each in Presenter.living if not sip.isdeleted(each)] + [self]

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        if not isinstance(layer, QgsVectorLayer):
            return
        layer.reload()  # The project may have had the layer already, from a file that has now been replaced.
        if len(self.orders) > 1:
            name = QCoreApplication.translate("Symbols", "Order %1")
            layer.setRenderer(QgsCategorizedSymbolRenderer("k", [
                QgsRendererCategory(k, make_symbol(k, self.geometry), name.replace("%1", str(k)))
                for k in self.orders]))
