rule simulate:
    input:
        lambda w: plan.run_inputs(w.experiment, w.policy),
    output:
        RESULTS / "runs/{experiment}/{policy}/seed{seed}.npz",
    log:
        LOGS / "simulate/{experiment}/{policy}/seed{seed}.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda w, output: plan.run_job(w.experiment, w.policy, w.seed),
    shell:
        stage("simulate")


rule simulate_seeds:
    """Nothing. Scripts may still name it, as in `--forcerun simulate simulate_seeds`."""
    input:
        [],


# With many seeds the list of runs would be too long for a command line.
rule collect:
    input:
        lambda w: plan.run_files(w.collection),
    output:
        plan.collection_file("{collection}"),
    log:
        LOGS / "collect/{collection}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=lambda w, output: job("collect", **plan.collections[w.collection]),
    shell:
        stage("collect", inputs=False)
