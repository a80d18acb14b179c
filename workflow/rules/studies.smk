MEASUREMENTS = {name: str(RESULTS / "measurements" / name) for name in plan.measurements}


rule sensitivity_report:
    """The sensitivity study's report, table and figure."""
    input:
        collections(plan.variants),
    output:
        captioned(
            [RESULTS / "sensitivity.md", *tables("sensitivity"), *figures("sensitivity")],
            "sensitivity",
            "Studies",
        ),
    log:
        LOGS / "sensitivity.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(
            job(
                "sensitivity",
                variants=list(plan.variants.values()),
                confidence=plan.config.claims.confidence,
            )
        ),
    shell:
        stage("sensitivity")


rule loans_report:
    """The report on the loans' readings and positive controls."""
    input:
        READINGS,
        plan.collection_file("auto_loan"),
        [
            [plan.calibration_file(control.calibration), plan.collection_file(control.collection)]
            for control in plan.controls
        ],
    output:
        RESULTS / "loans.md",
    log:
        LOGS / "loans.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("loans", controls=[control.title for control in plan.controls])),
    shell:
        stage("loans")


rule loans_study:
    """The report, table and figure on what decides the ranking on the loans."""
    input:
        [
            [plan.calibration_file(case.calibration), plan.collection_file(case.collection)]
            for case in plan.loan_cases
        ],
    output:
        captioned(
            [RESULTS / "loans_study.md", *tables("loans_study"), *figures("loans_study")],
            "loans_study",
            "Studies",
        ),
    log:
        LOGS / "loans_study.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(
            job(
                "loans_study",
                title=plan.markets["auto_loan"].title,
                kinds=[case.kind for case in plan.loan_cases],
                confidence=plan.config.claims.confidence,
            )
        ),
    shell:
        stage("loans_study")


rule assumptions:
    """The table of which markets meet the paper's assumptions."""
    input:
        calibrations(plan.config.markets),
    output:
        captioned(tables("assumptions"), "assumptions", "Studies"),
    log:
        LOGS / "assumptions.log",
    conda:
        ENVIRONMENT
    params:
        job=deferred(plan.assumptions_job()),
    shell:
        stage("assumptions")


rule measure:
    output:
        RESULTS / "measurements/{experiment}/seed{seed}.npz",
    log:
        LOGS / "measure/{experiment}/seed{seed}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w, output: job("measure", **plan.measurements[w.experiment], seed=int(w.seed)),
    shell:
        stage("measure")


rule theory_report:
    """The report, table and figures on the theorems' rates."""
    input:
        [
            f"{folder}/seed{seed}.npz"
            for folder in MEASUREMENTS.values()
            for seed in range(plan.config.theory.seeds)
        ],
    output:
        captioned(
            [RESULTS / "theory.md", *tables("theory"), *figures(*THEORY_FIGURES)],
            "theory",
            "Studies",
        ),
    log:
        LOGS / "theory.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(
            job(
                "theory",
                folders=list(MEASUREMENTS.values()),
                seeds=plan.config.theory.seeds,
                confidence=plan.config.claims.confidence,
                tolerance=plan.config.theory.tolerance,
            )
        ),
    shell:
        stage("theory", inputs=False)
