from pricelearn.pipeline.workflow import (
    EXPERIMENTS,
    PAPER_FIGURES,
    job,
    lift_default_rate_limit,
    make_plan,
    project_file,
    rst_text,
    split_name,
    stage,
    start_run,
)


configfile: project_file("config/config.yaml")


report: "workflow/report/workflow.rst"


plan = make_plan(config)


onstart:
    lift_default_rate_limit(workflow.scheduler)
    start_run(plan)


include: "workflow/rules/common.smk"
include: "workflow/rules/calibrate.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/logs.smk"
include: "workflow/rules/tournament.smk"
include: "workflow/rules/studies.smk"
include: "workflow/rules/publish.smk"


rule paper:
    """The paper's figures and table, our verdicts and three notebooks. The default."""
    default_target: True
    input:
        figures(*PAPER_FIGURES),
        tables("table1", "regret", "calibration"),
        RESULTS / "claims.md",
        notebooks("method", "synthetic", "calibration"),
        data_reports(*calibrated(ALL_EXPERIMENTS)),
        LOG_RESULTS,


rule all:
    """The same as `paper`."""
    input:
        rules.paper.input,


rule logs:
    """Advice and results for your own logs of quotes."""
    input:
        LOG_RESULTS,


rule tournament:
    """Every policy on every market, with the ablation and a notebook."""
    input:
        RESULTS / "tournament.md",
        figures("headline", *plan.group("tournament")),
        tables("ablation"),
        notebooks("tournament"),


rule sensitivity:
    """How the results depend on choices that the paper leaves open."""
    input:
        RESULTS / "sensitivity.md",
        RESULTS / "loans.md",


rule loans:
    """What decides the ranking on the loans: the reading of the paper, or the outcomes."""
    input:
        RESULTS / "loans_study.md",
        RESULTS / "loans.md",


rule theory:
    """The theorems' rates and assumptions, measured."""
    input:
        RESULTS / "theory.md",
        tables("assumptions"),
