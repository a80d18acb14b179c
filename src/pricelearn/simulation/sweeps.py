"""The stored form of a sweep: a collection for each value of the settings that vary."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from pricelearn.core.arrays import Array
from pricelearn.core.storage import PathLike, read_any_archive, write_archive
from pricelearn.simulation.runs import Collection


class Point(NamedTuple):
    # Under the keys of the experiment's `vary`.
    values: dict[str, object]
    runs: Collection

    @classmethod
    def as_run(cls, planned: dict[str, object], runs: Collection) -> Self:
        """A replay ends with its table's last row, whatever horizon was asked for."""
        return cls(planned | ({"horizon": runs.horizon} if "horizon" in planned else {}), runs)


def save_sweep(path: PathLike, points: Sequence[Point], header: Mapping[str, object]) -> None:
    headers = []
    arrays: dict[str, Array] = {}
    for place, point in enumerate(points):
        own_header, own_arrays = point.runs.stored()
        headers.append({"values": point.values, "runs": own_header, "arrays": list(own_arrays)})
        arrays |= {f"{name}_{place}": array for name, array in own_arrays.items()}
    write_archive(path, "sweep", {**header, "points": headers}, arrays)


def load_points(path: PathLike) -> list[Point]:
    """Those of a sweep. A collection is one point, at which nothing varies."""
    kind, header, arrays = read_any_archive(path, ["collection", "sweep"])
    if kind == "collection":
        return [Point({}, Collection.from_stored(header, arrays))]
    points = []
    for place, point in enumerate(header["points"]):
        own_arrays = {name: arrays[f"{name}_{place}"] for name in point["arrays"]}
        points.append(Point(point["values"], Collection.from_stored(point["runs"], own_arrays)))
    return points
