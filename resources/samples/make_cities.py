#!/usr/bin/python3
"""Remake world.csv, the cities that name a time zone, and cities.geojson, the European ones in EPSG:3035.

The source is zone1970.tab of the tz database (Debian's tzdata), which is in the public domain.
"""

import json
import re
from pathlib import Path

from osgeo import osr

ZONES = Path("/usr/share/zoneinfo/zone1970.tab")
ANGLE = r"([+-])(\d{%d})(\d\d)(\d\d)?"


def degrees(sign: str, whole: str, minutes: str, seconds: str) -> float:
    return float(sign + "1") * (int(whole) + int(minutes) / 60 + int(seconds or 0) / 3600)


def main() -> None:
    osr.UseExceptions()
    source, target = osr.SpatialReference(), osr.SpatialReference()
    source.ImportFromEPSG(4326)
    target.ImportFromEPSG(3035)
    target.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
    project = osr.CoordinateTransformation(source, target)

    features: list[str] = []
    rows = ["name,country,longitude,latitude\n"]
    for line in ZONES.read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        countries, place, zone = line.split("\t")[:3]
        angles = re.findall(ANGLE % 2 + ANGLE % 3, place)[0]
        latitude, longitude = degrees(*angles[:4]), degrees(*angles[4:])
        name = zone.split("/")[-1].replace("_", " ")
        rows.append(f"{name},{countries[:2]},{longitude:.4f},{latitude:.4f}\n")
        if not zone.startswith("Europe/"):
            continue
        x, y, _ = project.TransformPoint(latitude, longitude)
        properties = {"name": name, "country": countries[:2], "zone": zone}
        geometry = {"type": "Point", "coordinates": [round(x), round(y)]}
        features.append(json.dumps({"type": "Feature", "properties": properties, "geometry": geometry}))

    crs = json.dumps({"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3035"}})
    head = f'{{"type": "FeatureCollection", "name": "cities", "crs": {crs}, "features": [\n'
    text = head + ",\n".join(features) + "\n]}\n"
    Path(__file__).with_name("cities.geojson").write_text(text, encoding="utf-8")
    Path(__file__).with_name("world.csv").write_text("".join(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
