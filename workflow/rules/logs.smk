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
        RESULTS / "advice/{experiment}/advice.html",
        RESULTS / "advice/{experiment}/prices.csv",
        RESULTS / "advice/{experiment}/advice.json",
    log:
        LOGS / "advise/{experiment}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w, output: plan.advice[w.experiment].text,
    shell:
        stage("advise")


rule log_table:
    input:
        plan.collection_file("logs/{experiment}"),
    output:
        captioned(tables("logs/{experiment}"), "regret_table", "Tables"),
    log:
        LOGS / "log_table/{experiment}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("table", kind="regret")),
    shell:
        stage("table")


rule data_report:
    input:
        plan.calibration_file("{experiment}"),
    output:
        data_reports("{experiment}"),
    log:
        LOGS / "data_report/{experiment}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("data_report")),
    shell:
        stage("data_report")
