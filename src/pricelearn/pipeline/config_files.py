"""The default profile of commit 7d61ce8's project folders calls this. It exists for them alone."""


def explain_unreadable_configs() -> None:
    """Snakemake explains them itself."""
