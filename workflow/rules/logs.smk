# Your own logs of quotes: advice on each, and policies on a market that is fitted to it.

LOG_RESULTS = [
    [
        *figures(f"logs/{name}_noise", f"logs/{name}_regret"),
        *tables(f"logs/{name}"),
        *data_reports(name),
    ]
    for name in plan.config.simulated_logs
] + [RESULTS / f"advice/{name}/advice.html" for name in plan.config.logs]


rule advise:
    output:
        advice=[
            RESULTS / "advice/{name}" / file
            for file in ("advice.html", "prices.csv", "advice.json")
        ],
    log:
        LOGS / "advise/{name}.log",
    conda:
        ENVIRONMENT
    params:
        job=call(
            "pricelearn.pipeline.steps.advise:advise",
            request=lambda w: plan.advice[w.name],
            title=lambda w: plan.config.logs[w.name].title or w.name,
            currency=lambda w: plan.config.logs[w.name].currency,
            checksums=lambda w: advice_checksums(plan.config.logs[w.name]),
        ),
    shell:
        RUN


rule calibrate_log:
    """As `calibrate`, with further checks."""
    output:
        fit=RESULTS / "calibrations/{market}.fit.npz",
    log:
        LOGS / "calibrate/{market}.fit.log",
    wildcard_constraints:
        market=any_of(name for name, c in plan.calibrations.items() if c.fit.kind == "log"),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        job=call(
            "pricelearn.comparison.own_log:fit_log",
            offers=lambda w: plan.calibrations[w.market].fit.offers,
            settings=lambda w: plan.calibrations[w.market].fit.settings,
        ),
    shell:
        RUN


ruleorder: calibrate_log > calibrate


rule log_table:
    input:
        runs=plan.collection_file("logs/{name}"),
    output:
        table=captioned(tables("logs/{name}"), "regret_table", "Tables"),
    log:
        LOGS / "log_table/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=call("pricelearn.paper.tables.experiments:write_regret_table"),
    shell:
        RUN


for name in plan.config.simulated_logs:

    rule:
        """As Figure 3, on this log."""
        name:
            f"logs_{name}_noise"
        input:
            calibrations=calibrations([name]),
        output:
            figure=captioned(figures(f"logs/{name}_noise"), "noise", "Figures"),
        log:
            LOGS / f"logs/{name}_noise.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=call("pricelearn.paper.figures.noise:draw_noise", look=look),
            market=caption_text(plan.collections[f"logs/{name}"].title),
        shell:
            RUN

    rule:
        """Each policy's cumulative regret on this log's market."""
        name:
            f"logs_{name}_regret"
        input:
            runs=plan.collection_file(f"logs/{name}"),
        output:
            figure=captioned(figures(f"logs/{name}_regret"), "field", "Figures"),
        log:
            LOGS / f"logs/{name}_regret.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=call("pricelearn.comparison.tournament.files:draw_curves", look=look),
            market=caption_text(plan.collections[f"logs/{name}"].title),
        shell:
            RUN
