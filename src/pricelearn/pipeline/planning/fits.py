"""Planned calibrations: the offers that each reads, and the words that it is given."""

from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from pricelearn.core.errors import InputError
from pricelearn.paper.calibration.labels import Labels, ReadingNotes
from pricelearn.paper.calibration.settings import CalibrationSettings, Offers
from pricelearn.pipeline.cache.digests import FILE_KEY, standing_for
from pricelearn.pipeline.cache.jobs import describe, file_digest, job_digest
from pricelearn.pipeline.cache.memo import remembered
from pricelearn.pipeline.cache.sources import fingerprint
from pricelearn.pipeline.config.common import MarketEntry
from pricelearn.pipeline.config.paper import PaperConfig, StandIn
from pricelearn.simulation.runs import REAL_LOANS, STAND_IN
from pricelearn.tabular.settings import check_file

# As the rules `stand_in`, `calibrate` and `calibrate_log` name them.
WRITE_STAND_IN = "pricelearn.paper.loans.stand_in:write_stand_in"
FIT_MARKET = "pricelearn.paper.calibration.calibrate:fit_market"
FIT_LOG = "pricelearn.comparison.own_log:fit_log"
# The kinds of `offers` that are made from the loans, and how their titles begin.
LOAN_TITLES = {"loans": "", "control": "Positive control: ", "shuffled": "Shuffled outcomes: "}


@dataclass(frozen=True)
class PlannedFit:
    """It has no labels, so that a new title reruns no simulation."""

    # "log" for a user's own, or else the market's `offers`.
    kind: str
    reader: str
    arguments: dict[str, object]
    settings: CalibrationSettings
    # The settings of the stand-in, if that is what is read.
    stand_in: StandIn | None = None

    @property
    def function(self) -> str:
        return FIT_LOG if self.kind == "log" else FIT_MARKET

    @property
    def path(self) -> Path | None:
        """The user's file, if that is what is read."""
        return Path(str(self.arguments["path"])) if "path" in self.arguments else None

    @property
    def origin(self) -> str:
        """For `Collection.offers`."""
        if self.stand_in:
            return STAND_IN
        return REAL_LOANS if self.kind == "loans" else self.kind

    @cached_property
    def offers(self) -> Offers:
        content, loans = None, self._loan_file
        if self.stand_in:
            content = job_digest(describe(WRITE_STAND_IN, **dict(self.stand_in)))
        elif self.path:
            content = loans.content if loans else file_digest(self.path)
        outcomes = self.kind if self.kind in ("control", "shuffled") else "recorded"
        return self._source.model_copy(
            update={"content": content, "is_of_table": bool(loans), "outcomes": outcomes}
        )

    @property
    def notes(self) -> ReadingNotes:
        """What the reader of the loan file says. Any other reader's notes are in the fit."""
        return self._loan_file.notes if self._loan_file else ReadingNotes()

    @cached_property
    def digest(self) -> str:
        return job_digest(describe(self.function, offers=self.offers, settings=self.settings))

    @property
    def _source(self) -> Offers:
        name = str(self.path or f"the {self.kind}")
        return Offers(name=name, reader=self.reader, arguments=self.arguments)

    @cached_property
    def _loan_file(self) -> "LoanFile | None":
        if self.kind not in LOAN_TITLES or not self.path:
            return None
        try:
            return _examine(self._source, self.path)
        except InputError:
            # The job will meet the same error, and tell it as a job does.
            return None


class LoanFile(NamedTuple):
    content: str
    notes: ReadingNotes


def _examine(source: Offers, path: Path) -> LoanFile:
    """Read while planning, once for each file and reader.

    A fit then depends on the table that was read, and not on the code that read it. A rule could
    not do this, since Snakemake runs all that follows a job, whether or not its output has changed.
    """

    def read_file() -> object:
        # Imported here, so that planning waits for pandas only if the file must be read.
        from pricelearn.paper.calibration.offers import read, table_digest

        table, notes = read(source)
        return table_digest(table), asdict(notes)

    code = fingerprint(*source.modules, __name__)
    content, notes = remembered((code, file_digest(path), source), read_file)
    meaning = {f"{FILE_KEY}{path}": content[:12]}
    return LoanFile(standing_for(content, meaning), ReadingNotes(**notes))


class PlannedCalibration(NamedTuple):
    title: str
    unit: str
    fit: PlannedFit

    @property
    def labels(self) -> Labels:
        checksum = file_digest(self.fit.path) if self.fit.path else None
        return Labels(self.title, self.unit, self.fit.digest, self.fit.notes, checksum)


def plan_calibration(title: str, entry: MarketEntry, config: PaperConfig) -> PlannedCalibration:
    kind, settings = entry.offers, entry.calibration
    assert kind and settings
    if kind not in LOAN_TITLES:
        reader = f"pricelearn.paper.calibration.{kind}:read_{kind}"
        return PlannedCalibration(title, entry.unit, PlannedFit(kind, reader, {}, settings))
    title = LOAN_TITLES[kind] + title
    arguments: dict[str, object] = {"monthly_discount": config.monthly_discount}
    if config.loans:
        arguments |= {"path": user_file(config.loans), **dict(config.loans_reading)}
        fit = PlannedFit(kind, "pricelearn.paper.loans.file:read_loans", arguments, settings)
        return PlannedCalibration(title, entry.unit, fit)
    reader = "pricelearn.paper.loans.stand_in:read_stand_in"
    fit = PlannedFit(kind, reader, arguments, settings, config.stand_in)
    return PlannedCalibration(f"{title} (stand-in)", entry.unit, fit)


def user_file(name: str) -> str:
    path = Path(name).expanduser()
    check_file(path)
    return str(path)
