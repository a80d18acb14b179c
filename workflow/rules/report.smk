# The tournament's figures have rules of their own, which also write a table.
for figure, (_, kind) in [p for p in plan.panels.items() if not p[0].startswith("tournament/")]:

    rule:
        name:
            "_".join(Path(figure).parts)
        input:
            plan.panel_input(figure),
        output:
            captioned(figures(figure), kind, "Figures"),
        log:
            LOGS / f"{figure}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=deferred(job("figure", kind=kind, reference_period=plan.config.reference_period)),
            market=deferred(rst_text(plan.panel_title(figure))),
        shell:
            stage("figure")


rule table1:
    output:
        captioned(tables("table1"), "table1", "Tables"),
    log:
        LOGS / "table1.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("table", kind="rates", **dict(plan.config.rates))),
    shell:
        stage("table")


rule regret_table:
    input:
        collections(EXPERIMENTS),
    output:
        captioned(tables("regret"), "regret_table", "Tables"),
    log:
        LOGS / "regret_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("table", kind="regret")),
    shell:
        stage("table")


rule calibration_table:
    input:
        calibrations(EXPERIMENTS),
    output:
        captioned(tables("calibration"), "calibration_table", "Tables"),
    log:
        LOGS / "calibration_table.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("table", kind="calibration")),
    shell:
        stage("table")


rule claims:
    input:
        collections([*EXPERIMENTS, "gaussian_noise"]),
        calibrations(EXPERIMENTS),
        # The stand-in's readings are left to the sensitivity study, which keeps the paper quick.
        [READINGS] if plan.config.loans else [],
    output:
        captioned([RESULTS / "claims.md", *tables("claims")], "claims", "Verdicts"),
    log:
        LOGS / "claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(
            job("claims", claims=plan.config.claims, reference_period=plan.config.reference_period)
        ),
    shell:
        stage("claims")


rule execute_notebook:
    input:
        "notebooks/{notebook}.ipynb",
        notebook_inputs,
    output:
        report(
            *notebooks("{notebook}"), caption=str(CAPTIONS / "notebook.rst"), category="Notebooks"
        ),
    log:
        LOGS / "notebooks/{notebook}.log",
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("notebook", "pricelearn", results=plan.config.results)),
    shell:
        stage("notebook")
