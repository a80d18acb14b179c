for market in plan.markets:

    rule:
        """The tournament on this market alone."""
        name:
            f"tournament_{market}"
        input:
            plan.collection_file(f"tournament/{market}"),
        output:
            captioned(figures(f"tournament/{market}"), "ranking", "Figures"),
            tables(f"tournament/{market}"),
        log:
            LOGS / f"tournament/{market}.log",
        localrule: True
        conda:
            ENVIRONMENT
        params:
            job=deferred(job("tournament", kind="market")),
            market=deferred(rst_text(plan.panel_title(f"tournament/{market}"))),
        shell:
            stage("tournament")


rule leaderboard:
    """The tournament's report, table and figure, without the ablation."""
    input:
        collections(["headline", *plan.group("tournament")]),
    output:
        captioned(
            [RESULTS / "tournament.md", *figures("leaderboard"), *tables("leaderboard")],
            "leaderboard",
            "Tournament",
        ),
    log:
        LOGS / "leaderboard.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(
            job("tournament", kind="leaderboard", confidence=plan.config.claims.confidence)
        ),
    shell:
        stage("tournament")


rule ablation:
    """The table of what `adaptive` loses without each ingredient."""
    input:
        collections(plan.group("ablation")),
    output:
        captioned(tables("ablation"), "ablation", "Tournament"),
    log:
        LOGS / "ablation.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job=deferred(job("tournament", kind="ablation")),
    shell:
        stage("tournament")
