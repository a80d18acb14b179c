RESULTS = plan.results
LOGS = RESULTS / "logs"
# It documents what jobs need, for `--lint`. They run the interpreter that runs Snakemake.
ENVIRONMENT = "../../envs/environment.yaml"
READINGS = RESULTS / "tables/readings.csv"
THEORY_FIGURES = [f"theory_{study}" for study in ("mean_error", "bias", "noise_error", "regret")]
FIGURES = [*plan.panels, "leaderboard", "sensitivity", "loans_study", *THEORY_FIGURES]
# The paper's experiments, with the literal reading of the loans.
ALL_EXPERIMENTS = list(dict.fromkeys([*EXPERIMENTS, *plan.loan_readings]))
CAPTIONS = Path(workflow.basedir) / "workflow" / "report"


wildcard_constraints:
    experiment="[^/]+",
    policy="[^/]+",
    seed=r"\d+",


def figures(*names):
    """Each comes with its numbers and its words, from which it can be drawn again."""
    kinds = ("pdf", "png", "csv", "json")
    return [RESULTS / f"figures/{name}.{kind}" for name in names for kind in kinds]


def tables(*names):
    return [RESULTS / f"tables/{name}.{kind}" for name in names for kind in ("csv", "md", "tex")]


def notebooks(*names):
    return [RESULTS / f"notebooks/{name}.ipynb" for name in names]


def captioned(paths, caption, category):
    """Outputs, of which a figure's PNG or a table's CSV appears in `snakemake --report`."""
    shown = dict(caption=str(CAPTIONS / f"{caption}.rst"), category=category)
    return [report(path, **shown) if is_reported(path) else path for path in paths]


def is_reported(path):
    return path.suffix == (".png" if path.is_relative_to(RESULTS / "figures") else ".csv")


def collections(names):
    return [plan.collection_file(name) for name in names]


def calibrated(names):
    return [name for name in names if name in plan.calibrations]


def calibrations(names):
    return [plan.calibration_file(name) for name in calibrated(names)]


def data_reports(*names):
    return [RESULTS / f"data/{name}.md" for name in names]


def notebook_inputs(wildcards):
    return {
        "method": [],
        "advice": [],
        "synthetic": [
            *collections(["synthetic"]),
            *figures("figure1"),
            *tables("claims"),
        ],
        "calibration": [
            *calibrations(ALL_EXPERIMENTS),
            *collections(calibrated(ALL_EXPERIMENTS)),
            *tables("regret"),
        ],
        "tournament": [
            *collections(plan.group("tournament")),
            *tables("leaderboard", "ablation"),
        ],
    }[wildcards.notebook]


# Every param is a function of `output`. Snakemake then does not compare it with the last run at that
# path, which a restored folder need not hold, and leaves the judgement to each result's own record.
def deferred(text):
    """Snakemake would read the braces in a plain string as wildcards."""
    return lambda wildcards, output: text
