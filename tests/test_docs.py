"""The README and the manual against the published results."""

import json
import re

import pytest
from project import ROOT

from pricelearn.reporting.excerpts import EXCERPT, excerpts, published_excerpts, refreshed

README = ROOT / "README.md"
FOLDER_PAGES = [ROOT / "data/README.md", ROOT / "notebooks/README.md"]
PAGES = [README, *FOLDER_PAGES, *sorted(ROOT.glob("docs/*.md"))]
PUBLISHED = published_excerpts(ROOT.glob("docs/results/**/*.md"))
# Code, link targets, and numbers that name something.
NOT_MEASURED = (
    r"```.*?```|\]\(.*?\)|(?:Table|Theorems?|Python) [\d.]+(?: to [\d.]+)?|RMLP-2|\(2024\)"
    r"|`.*?`|June 8, 2024|Section 4\.2"
)


def name(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_quoted_results_are_the_published_ones(page):
    quoted = excerpts(page.read_text(encoding="utf-8"))
    assert quoted == {key: PUBLISHED[key] for key in quoted}, "run the `publish` targets"


def test_the_readme_has_no_figure_outside_its_excerpts():
    text = README.read_text(encoding="utf-8")
    assert set(excerpts(text)) == {"verdicts", "minimax", "loans", "carry_over", "adaptive"}
    assert len(text.split()) <= 1200
    prose = re.sub(NOT_MEASURED, "", EXCERPT.sub("", text), flags=re.DOTALL)
    seeds, horizon = re.findall(r"\d[\d,.]*", prose)
    claims = (ROOT / "docs/results/claims.md").read_text(encoding="utf-8")
    assert f"§4.1 as the config sets it; {seeds} seeds and T = {horizon}." in claims


def test_refreshing_replaces_the_known_excerpts_alone():
    page = "a\n<!-- x -->\nold\n<!-- /x -->\nb\n<!-- y -->\nkept\n<!-- /y -->\n<!-- z -->\n"
    assert refreshed(page, {"x": r"new \1", "z": "no"}) == page.replace("old", r"new \1")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https://)(.*?)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


def test_the_readme_lists_every_page():
    listed = README.read_text(encoding="utf-8").partition("## Docs")[2]
    assert [name(page) for page in PAGES[1:] if f"({name(page)})" not in listed] == []


@pytest.mark.parametrize("source", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda p: p.stem)
def test_each_notebook_is_published_as_it_stands_and_executed(source):
    published = ROOT / "docs/results/notebooks" / source.name
    written, executed = (json.loads(path.read_bytes())["cells"] for path in (source, published))
    assert [cell["source"] for cell in executed] == [cell["source"] for cell in written]
    outputs = [cell["outputs"] for cell in executed if cell["cell_type"] == "code"]
    assert all(outputs) and all(part.get("name") != "stderr" for cell in outputs for part in cell)


def test_every_file_of_source_that_the_docs_name_exists():
    named = {name for page in PAGES for name in re.findall(r"`(\w+/[\w/]+\.py)`", page.read_text())}
    package = ROOT / "src/pricelearn"
    homes = [ROOT, package, package / "selling"]
    assert "paper/policies/algorithm1.py" in named
    assert [name for name in named if not any((home / name).exists() for home in homes)] == []


def test_the_docs_list_every_internal_of_snakemakes_workflow():
    source = (ROOT / "src/pricelearn/pipeline/snakemake_internals.py").read_text()
    used = set(re.findall(r'_get\((?:self\._)?(?:workflow|dag), "(\w+)"', source))
    page = (ROOT / "docs/architecture.md").read_text()
    assert "forcefiles" in used
    assert [name for name in used if f"`{name}`" not in page] == []
