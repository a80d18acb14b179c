from pricelearn.pipeline.workflow import (
    EXPERIMENTS,
    PAPER_FIGURES,
    job,
    lift_default_rate_limit,
    make_plan,
    rst_text,
    stage,
    start_run,
)


configfile: "config/config.yaml"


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
    default_target: True
    input:
        figures(*PAPER_FIGURES),
        tables("table1", "regret", "calibration"),
        RESULTS / "claims.md",
        notebooks("method", "synthetic", "calibration"),
        data_reports(*calibrated(EXPERIMENTS)),
        LOG_RESULTS,


rule logs:
    input:
        LOG_RESULTS,


rule tournament:
    input:
        RESULTS / "tournament.md",
        figures("headline", *plan.group("tournament")),
        tables("ablation"),
        notebooks("tournament"),


rule sensitivity:
    input:
        RESULTS / "sensitivity.md",
        RESULTS / "loans.md",


rule theory:
    input:
        RESULTS / "theory.md",
        tables("assumptions"),
