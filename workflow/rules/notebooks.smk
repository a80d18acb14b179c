rule execute_notebook:
    input:
        source=lambda w: project_file(f"notebooks/{w.notebook}.ipynb"),
        results=notebook_inputs,
    output:
        executed=report(
            *notebooks("{notebook}"), caption=str(CAPTIONS / "notebook.rst"), category="Notebooks"
        ),
    log:
        LOGS / "notebooks/{notebook}.log",
    conda:
        ENVIRONMENT
    params:
        # A notebook can use any of the package's code.
        job=call(
            "pricelearn.pipeline.steps.notebook:execute",
            "pricelearn",
            folder=plan.config.results,
        ),
    shell:
        RUN
