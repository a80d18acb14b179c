"""Every study of the config, in one plan, so that they share cached runs."""

from pricelearn.paper.theory.assumptions import ExaminedMarket
from pricelearn.pipeline.config.whole import Config
from pricelearn.pipeline.planning import loans, paper, tournament
from pricelearn.pipeline.planning.logs import advice_request
from pricelearn.pipeline.planning.plan import Plan


class Studies(Plan):
    def __init__(self, config: Config) -> None:
        super().__init__(config)
        paper.plan_experiments(self)
        self.loan_readings = loans.plan_readings(self)
        # The collections that the paper's tables and verdicts are of.
        self.experiments = list(dict.fromkeys([*paper.MARKETS, *self.loan_readings]))
        self.advice = {name: advice_request(log) for name, log in config.logs.items()}
        for name, log in config.simulated_logs.items():
            self.add(f"logs/{name}", name, log.policies, config.seeds)
        self.tournament = tournament.plan_tournament(self)
        self.ablation = tournament.plan_ablation(self)
        self.variants = paper.plan_sensitivity(self)
        self.controls = loans.plan_controls(self)
        self.loan_cases = loans.plan_loans_study(self)
        self.measurements = paper.plan_theory(config)

    def examined_markets(self) -> list[ExaminedMarket]:
        """The built-in markets whose chance of a sale is known, which rules out replays."""
        examined = []
        for name in self.config.markets:
            market = self.markets[name]
            plugin = market.plugin.plugin
            if plugin.is_built_in and not market.is_replay:
                path = {"path": self.calibration_file(name)} if market.calibration else {}
                settings = {**plugin.settings, **path}
                examined.append(ExaminedMarket(market.title, plugin.use, settings, plugin.files))
        return examined
