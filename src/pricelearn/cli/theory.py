"""Write the verdicts, table and figures of the studies of rates."""

from pathlib import Path

from pricelearn.cli.stage import Job, run_stage
from pricelearn.reporting.formats import write_table
from pricelearn.reporting.style import save_figure
from pricelearn.reporting.theory import STUDIES, load_series, slopes_table, theory_report
from pricelearn.reporting.theory_figures import rates_figure
from pricelearn.storage import write_text


def main(job: Job, inputs: list[Path], outputs: list[Path]) -> None:
    seeds = range(job["seeds"])
    series = load_series(Path(folder, f"seed{s}.npz") for folder in job["folders"] for s in seeds)
    limits = job["confidence"], job["tolerance"]
    write_text(outputs[0], theory_report(series, *limits).markdown())
    write_table(slopes_table(series, *limits), outputs[1:4])
    for study in STUDIES:
        figure = rates_figure([s for s in series if s.study == study])
        save_figure(figure, [path for path in outputs if path.stem == f"theory_{study}"])


if __name__ == "__main__":
    run_stage(main)
