"""The job of today that each stage of a released rule stands for."""

import json

from pricelearn.drawing.chart import LookSettings
from pricelearn.pipeline.cache.jobs import describe
from pricelearn.pipeline.planning.fits import WRITE_STAND_IN

# By the stage, and by its `kind` where it has several.
FUNCTIONS = {
    "claims": "paper.claims.empirical:write_claims",
    "collect": "pipeline.steps.collect:collect_runs",
    "data_report": "paper.calibration.data_report:write_data_report",
    "draw": "drawing.figure_files:draw_again",
    "figure average_regret": "paper.figures.regret:draw_average_regret",
    "figure field": "pipeline.released.figures:draw_field",
    "figure noise": "paper.figures.noise:draw_noise",
    "figure regret": "paper.figures.regret:draw_regret",
    "loans": "paper.loans_study.controls:write_loans_report",
    "loans_study": "paper.loans_study.ranking:write_loans_study",
    "measure": "paper.theory.measurements:measure",
    "notebook": "pipeline.steps.notebook:execute",
    "publish": "pipeline.steps.publish:publish",
    "sensitivity": "paper.sensitivity.study:write_sensitivity",
    "stand_in": WRITE_STAND_IN.removeprefix("pricelearn."),
    "table calibration": "paper.tables.experiments:write_calibration_table",
    "table rates": "paper.tables.table1:write_table1",
    "table regret": "paper.tables.experiments:write_regret_table",
    "theory": "paper.theory.report:write_theory",
    "tournament ablation": "comparison.tournament.files:write_ablation",
    "tournament leaderboard": "comparison.tournament.files:write_leaderboard",
    "tournament market": "comparison.tournament.files:write_ranking",
}
DRAWING = (
    "figure",
    "loans_study",
    "sensitivity",
    "theory",
    "tournament leaderboard",
    "tournament market",
)
RENAMED = {"claims": "limits", "results": "folder"}


def job_text(
    stage: str, modules: tuple[str, ...], given: dict[str, object], look: LookSettings
) -> str:
    name = f"{stage} {given['kind']}" if "kind" in given else stage
    unused = {"kind", "readme"}
    if stage == "figure" and name != "figure regret":
        unused.add("reference_period")
    settings = {RENAMED.get(key, key): value for key, value in given.items() if key not in unused}
    if name.startswith(DRAWING):
        settings["look"] = look
    return json.dumps(describe(f"pricelearn.{FUNCTIONS[name]}", *modules, **settings))
