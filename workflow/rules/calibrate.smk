rule stand_in:
    """The made-up loans that stand in for the licensed file."""
    output:
        plan.stand_in,
    log:
        LOGS / "stand_in.log",
    conda:
        ENVIRONMENT
    params:
        job=lambda _, output: job("stand_in", **dict(plan.config.stand_in)),
    shell:
        stage("stand_in")


rule calibrate:
    input:
        lambda w: plan.calibration_inputs(w.experiment),
    output:
        plan.calibration_file("{experiment}"),
    log:
        LOGS / "calibrate/{experiment}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        job=lambda w, output: plan.calibration_job(w.experiment),
    shell:
        stage("calibrate")


rule readings:
    """The table of the loans' fit under each reading of Section 4.2."""
    input:
        plan.calibration_inputs("auto_loan.fit"),
    output:
        captioned(tables("readings"), "readings", "Tables"),
    log:
        LOGS / "readings.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        job=deferred(plan.calibrations["auto_loan"].fit.text_for("readings")),
    shell:
        stage("readings")
