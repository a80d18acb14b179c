"""The plan, with the members that released rules use."""

import json
from dataclasses import dataclass
from types import SimpleNamespace

from pricelearn.pipeline.cache.jobs import describe
from pricelearn.pipeline.planning.fits import PlannedFit
from pricelearn.pipeline.planning.logs import advice_checksums
from pricelearn.pipeline.planning.plan import FIT
from pricelearn.pipeline.planning.runs import SIMULATE
from pricelearn.pipeline.planning.studies import Studies

# Each figure's collection or calibration, and its kind.
PAPER_FIGURES = {
    "figure1": ("synthetic", "regret"),
    "figure2": ("synthetic", "average_regret"),
    "figure3": ("auto_loan", "noise"),
    "figure4": ("auto_loan", "regret"),
    "figure5": ("auto_loan", "average_regret"),
    "apples_noise": ("apples", "noise"),
    "apples_regret": ("apples", "regret"),
    "apples_average_regret": ("apples", "average_regret"),
}


class ReleasedPlan:
    def __init__(self, plan: Studies) -> None:
        self._plan = plan
        # One release has a rule for runs that share a process, which these leave unused.
        self.bundled: list[str] = []
        self.bundled_seeds = range(1)
        self.collections = _Comparisons(plan)
        self.measurements = {name: m._asdict() for name, m in plan.measurements.items()}
        self.advice = {name: _Advice(plan, name) for name in plan.advice}
        self.calibrations = {
            name: SimpleNamespace(fit=_Readings(calibration.fit))
            for name, calibration in plan.calibrations.items()
        }
        self.panels = dict(PAPER_FIGURES)
        for log in plan.config.simulated_logs:
            self.panels[f"logs/{log}_noise"] = log, "noise"
            self.panels[f"logs/{log}_regret"] = f"logs/{log}", "field"
        for name in ["headline", *(f"tournament/{market}" for market in plan.markets)]:
            self.panels[name] = name, "field"

    def __getattr__(self, name: str) -> object:
        return getattr(self._plan, name)

    def group(self, study: str) -> list[str]:
        return {"tournament": self._plan.tournament, "ablation": self._plan.ablation}[study]

    def calibration_inputs(self, name: str) -> list[str]:
        if name.endswith(FIT):
            return self._plan.fit_inputs(name.removesuffix(FIT))
        return [self._plan.fit_file(name)]

    def calibration_job(self, name: str) -> str:
        calibration = self._plan.calibrations[name.removesuffix(FIT)]
        if name.endswith(FIT):
            fit = calibration.fit
            return _text(fit.function, offers=fit.offers, settings=fit.settings)
        return _text("pricelearn.paper.calibration.labels:label_fit", labels=calibration.labels)

    def run_job(self, experiment: str, policy: str, seed: str) -> str:
        runs = self._plan.runs[experiment, policy]
        plugins = {"market": runs.market.plugin, "policy": runs.policy.plugin}
        return _text(SIMULATE, **plugins, horizon=runs.horizon, seed=int(seed))

    def assumptions_job(self) -> str:
        function = "pricelearn.paper.theory.assumptions_table:write_assumptions"
        return _text(function, markets=self._plan.examined_markets())

    def panel_title(self, figure: str) -> str:
        name, kind = self.panels[figure]
        planned = self._plan.calibrations[name] if kind == "noise" else self._plan.collections[name]
        return planned.title

    def panel_input(self, figure: str) -> list[str]:
        plan, (name, kind) = self._plan, self.panels[figure]
        names = plan.loan_readings if name in plan.loan_readings else [name]
        calibrations = [plan.calibration_file(name) for name in names]
        if kind == "noise":
            return calibrations
        return [*map(plan.collection_file, names), *(calibrations if names[1:] else [])]


@dataclass
class _Comparisons:
    plan: Studies

    def __getitem__(self, name: str) -> dict[str, object]:
        return {"comparison": self.plan.collections[name].comparison}


@dataclass
class _Advice:
    plan: Studies
    name: str

    @property
    def text(self) -> str:
        log = self.plan.config.logs[self.name]
        return _text(
            "pricelearn.pipeline.steps.advise:advise",
            request=self.plan.advice[self.name],
            title=log.title or self.name,
            currency=log.currency,
            checksums=advice_checksums(log),
        )


@dataclass
class _Readings:
    fit: PlannedFit

    def text_for(self, stage: str) -> str:
        function = "pricelearn.pipeline.released.readings:fit_readings"
        return _text(function, offers=self.fit.offers, settings=self.fit.settings)


def _text(function: str, **settings: object) -> str:
    return json.dumps(describe(function, **settings))
