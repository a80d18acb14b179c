"""Which parameter of a job's function each file of a released rule is for."""

from collections.abc import Container
from pathlib import Path

# The name under which those rules pass all of their inputs, and all of their outputs.
UNNAMED = "all"


def name_files(
    parameters: Container[str], inputs: list[Path], outputs: list[Path]
) -> dict[str, list[Path]]:
    if "copies" in parameters:
        # Some pass one input more than they have outputs.
        return {"results": inputs[: len(outputs)], "copies": outputs}
    if "executed" in parameters:
        return {"source": inputs[:1], "results": inputs[1:], "executed": outputs}
    if "calibration" in parameters and "labels" in parameters:
        return {"fit": inputs, "calibration": outputs}
    archives = [path for path in inputs if path.suffix == ".npz"]
    calibrations = [path for path in archives if path.parent.name == "calibrations"]
    runs = [path for path in archives if path not in calibrations]
    tables = [path for path in inputs if path not in archives]
    headline, runs = (runs[:1], runs[1:]) if "headline" in parameters else ([], runs)
    stems = {path.with_suffix("") for path in outputs if path.suffix == ".png"}
    figure = [path for path in outputs if path.with_suffix("") in stems]
    stems = {path.with_suffix("") for path in outputs if path.suffix == ".tex"}
    table = [path for path in outputs if path.with_suffix("") in stems]
    page = [path for path in outputs if path not in (*figure, *table)]
    files = {
        "headline": headline,
        "runs": runs,
        "calibrations": calibrations,
        "calibration": calibrations,
        "fit": calibrations if "run" in parameters else outputs,
        **dict.fromkeys(["stand_in", "readings", "chart"], tables),
        "figure": figure,
        "table": table,
        "page": page,
        "verdicts": [path.with_name("verdicts.json") for path in page],
        **dict.fromkeys(
            ["loans", "run", "collection", "measurement", "picture", "advice"], outputs
        ),
    }
    return {name: paths for name, paths in files.items() if name in parameters}
