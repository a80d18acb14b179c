from pricelearn.pipeline.workflow import EXPERIMENTS, PAPER_FIGURES, job, make_plan, stage


configfile: "config/config.yaml"


report: "workflow/report/workflow.rst"


plan = make_plan(config)


include: "workflow/rules/common.smk"
include: "workflow/rules/calibrate.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/tournament.smk"
include: "workflow/rules/publish.smk"


rule paper:
    default_target: True
    input:
        figures(*PAPER_FIGURES),
        tables("table1", "regret", "calibration"),
        RESULTS / "claims.md",
        notebooks("method", "synthetic", "calibration"),


rule tournament:
    input:
        RESULTS / "tournament.md",
        figures(*plan.group("tournament")),
        tables("ablation"),
        notebooks("tournament"),
