"""The words that go with a fitted market. Runs do not read them, so new ones rerun nothing."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from pricelearn.core.storage import Job
from pricelearn.paper.calibration.market import Calibration


@dataclass(frozen=True)
class ReadingNotes:
    # The number of rows that the reader left out for each reason.
    left_out: dict[str, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def add_to(self, calibration: Calibration) -> None:
        report = calibration.report
        report["left_out"] = self.left_out | report["left_out"]
        report["warnings"] = self.warnings + report["warnings"]


@dataclass(frozen=True)
class Labels:
    title: str
    unit: str
    # The digest of the job that made the fit.
    fit: str
    # For the loan file, whose fit depends on its numbers alone.
    notes: ReadingNotes = field(default_factory=ReadingNotes)
    checksum: str | None = None


def label_fit(fit: Path, calibration: Path, labels: Labels, job: Job) -> None:
    fitted = Calibration.load(fit)
    fitted.report.update(title=labels.title, unit=labels.unit)
    if labels.checksum:
        fitted.report["checksum"] = labels.checksum
    labels.notes.add_to(fitted)
    replace(fitted, settings=job).save(calibration)
