PUBLISHED = {
    "publish": [
        *(f"figures/figure{number}.png" for number in range(1, 6)),
        "tables/table1.md",
        "tables/regret.md",
        "tables/calibration.md",
        "claims.md",
        *(f"notebooks/{name}.ipynb" for name in ("method", "synthetic", "calibration", "advice")),
    ],
    "publish_experiments": [
        *(f"figures/{name}.png" for name in EXPERIMENTS),
        *(f"tables/{name}.md" for name in EXPERIMENTS),
        "notebooks/experiments.ipynb",
    ],
    "publish_tournament": [
        "figures/headline.png",
        "figures/leaderboard.png",
        "tournament.md",
        "tables/leaderboard.md",
        "tables/ablation.md",
        "notebooks/tournament.ipynb",
    ],
    "publish_sensitivity": [
        "sensitivity.md",
        "loans.md",
        "tables/sensitivity.md",
        "figures/sensitivity.png",
    ],
    "publish_loans": ["loans_study.md", "figures/loans_study.png"],
    "publish_theory": [
        "theory.md",
        "tables/theory.md",
        "tables/assumptions.md",
        *(f"figures/{name}.png" for name in THEORY_FIGURES),
    ],
}

for target, files in PUBLISHED.items():

    rule:
        """Copies of full-size results in docs/results, and the docs' excerpts of them."""
        name:
            target
        input:
            results=[RESULTS / file for file in files],
        output:
            copies=[Path("docs/results") / file.removeprefix("figures/") for file in files],
        log:
            LOGS / f"{target}.log",
        localrule: True
        conda:
            ENVIRONMENT
        # Each of these rewrites the README, so each takes every core and no two run at once.
        threads: 1024
        params:
            job=call("pricelearn.pipeline.steps.publish:publish"),
        shell:
            RUN
