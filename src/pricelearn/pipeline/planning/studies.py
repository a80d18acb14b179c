"""Every study of the config. Each adds its experiments to one plan, so that they share runs."""

from pricelearn.paper.theory.assumptions import ExaminedMarket
from pricelearn.pipeline.config.experiments import ExperimentEntry
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning import loans, paper, tournament
from pricelearn.pipeline.planning.experiments import add_experiments
from pricelearn.pipeline.planning.logs import advice_request
from pricelearn.pipeline.planning.plan import Plan


class Studies(Plan):
    def __init__(self, config: Config) -> None:
        super().__init__(config)
        paper.add_paper(self)
        self.loan_readings = loans.add_readings(self)
        # The collections that the paper's tables and verdicts are of.
        self.paper = list(dict.fromkeys([*paper.MARKETS, *self.loan_readings]))
        self.advice = {name: advice_request(log) for name, log in config.logs.items()}
        for name, log in config.simulated_logs.items():
            policies = list(dict.fromkeys(log.policies))
            self.add(f"logs/{name}", ExperimentEntry(market=name, policies=policies))
        self.tournament = tournament.add_tournament(self)
        self.has_headline = tournament.has_headline(config)
        self.ablation = tournament.add_ablation(self)
        self.loan_cases = loans.add_loans_study(self)
        self.variants = paper.add_sensitivity(self)
        self.controls = loans.add_controls(self)
        self.experiments = add_experiments(self)
        self.measurements = paper.plan_theory(config)

    def examined_markets(self) -> list[ExaminedMarket]:
        """The built-in markets whose chance of a sale is known, which rules out replays."""
        markets = ((name, self.markets[name]) for name in self.config.markets)
        return [
            self._examined(name)
            for name, market in markets
            if market.plugin.plugin.is_built_in and not market.is_replay
        ]

    def tournament_markets(self) -> list[str]:
        return [name.removeprefix("tournament/") for name in self.tournament]

    def examined_in_tournament(self) -> list[ExaminedMarket]:
        names = self.tournament_markets()
        return [self._examined(name) for name in names if not self.markets[name].is_replay]

    def _examined(self, name: str) -> ExaminedMarket:
        market = self.markets[name]
        plugin = market.plugin.plugin
        path = {"path": self.calibration_file(name)} if market.calibration else {}
        return ExaminedMarket(market.title, plugin.use, {**plugin.settings, **path}, plugin.files)
