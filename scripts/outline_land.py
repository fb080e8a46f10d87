"""Write ``data/outline.geojson.gz``: the coast as far as it can be seen before the map is zoomed in."""

import gzip
import json

import shapely
from shapely.geometry import mapping, shape

from portquake.resources import shipped

# Under two pixels at the zoom where assets/map.js changes to the whole coast.
_TOLERANCE_DEG = 0.006


def main() -> None:
    land = json.loads(gzip.decompress((shipped("data") / "land.geojson.gz").read_bytes()))
    for feature in land["features"]:
        islands = [
            part for part in shapely.get_parts(shape(feature["geometry"])) if part.area > _TOLERANCE_DEG**2
        ]
        simple = shapely.MultiPolygon([island.simplify(_TOLERANCE_DEG) for island in islands])
        feature["geometry"] = mapping(shapely.transform(simple, lambda points: points.round(3)))
    text = json.dumps(land, separators=(",", ":"), ensure_ascii=False)
    (shipped("data") / "outline.geojson.gz").write_bytes(gzip.compress(text.encode(), mtime=0))


if __name__ == "__main__":
    main()
