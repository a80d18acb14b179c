HEADLINES = [
    RESULTS / "figures/figure1.png",
    RESULTS / "tables/regret.md",
    RESULTS / "tables/calibration.md",
    RESULTS / "claims.md",
]


rule publish:
    input:
        HEADLINES,
        RESULTS / "tables/claims.csv",
    output:
        published(HEADLINES),
    log:
        LOGS / "publish.log",
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("publish", readme="README.md")),
    shell:
        stage("publish")
