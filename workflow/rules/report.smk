# The tournament's figures have rules of their own, which also write a table.
for figure, (_, kind) in [p for p in plan.panels.items() if not p[0].startswith("tournament/")]:

    rule:
        """This figure alone, with its table of numbers."""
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


# Any other format, and any single panel, such as figures/figure1a.svg.
rule draw:
    input:
        lambda w: figures(split_name(w.drawing, FIGURES)[0])[2:],
    output:
        RESULTS / "figures/{drawing}.{format}",
    log:
        LOGS / "draw/{drawing}.{format}.log",
    wildcard_constraints:
        drawing=f"(?:{'|'.join(FIGURES)})[a-z]?[a-z]?",
        format="pdf|png|svg|eps",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=lambda w, output: job("draw", panel=split_name(w.drawing, FIGURES)[1]),
    shell:
        stage("draw")


rule table1:
    """The paper's Table 1."""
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
    """The table of each policy's regret on the paper's markets."""
    input:
        collections(ALL_EXPERIMENTS),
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
    """The table of how well each calibration fits."""
    input:
        calibrations(ALL_EXPERIMENTS),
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
    """The verdicts on the paper's claims."""
    input:
        collections([*ALL_EXPERIMENTS, "gaussian_noise"]),
        calibrations(ALL_EXPERIMENTS),
        # The stand-in's readings are left to the target `loans`, which keeps the paper quick.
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
        lambda w: project_file(f"notebooks/{w.notebook}.ipynb"),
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
