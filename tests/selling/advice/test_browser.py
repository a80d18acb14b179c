"""The page in a real browser, at a phone's width and at a desk's."""

import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from quotes import COLUMNS, regions

from pricelearn.selling.advice.output import write_advice
from pricelearn.selling.advice.report import Request, make_report
from pricelearn.selling.logs.roles import LimitSettings, Roles

BROWSER = next(filter(None, map(shutil.which, ["chromium", "google-chrome"])), None)
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (BROWSER or os.environ.get("CI")), reason="needs Chromium"),
]
# The page may run nothing, so it is measured from a frame around it.
FRAME = """<iframe src="advice.html" style="width: WIDTHpx; height: 800px" onload="
const page = this.contentDocument, box = name => page.querySelector(name)?.getBoundingClientRect();
page.querySelectorAll('details').forEach(part => part.open = true);
document.title = JSON.stringify({
  overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  tops: ['h1', '.money', 'img', 'pre', 'ul'].filter(box).map(name => box(name).top),
  chart: page.querySelector('img')?.naturalWidth, chart_width: box('img')?.width })"></iframe>"""


def measured(folder, width):
    (frame := folder / "frame.html").write_text(FRAME.replace("WIDTH", str(width)))
    flags = ["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-sync"]
    flags += ["disable-background-networking", "disable-component-update", "dump-dom"]
    flags += ["allow-file-access-from-files", f"user-data-dir={folder / 'profile'}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("no-sandbox")
    command = [BROWSER, *(f"--{flag}" for flag in flags), frame.as_uri()]
    page = subprocess.run(command, capture_output=True, text=True, check=True, timeout=120).stdout
    return json.loads(html.unescape(re.search("<title>(.*?)</title>", page)[1]))


@pytest.mark.parametrize("verdict", ["act", "test", "stop"])
def test_it_fits_the_screen_and_leads_with_what_matters(verdict, tmp_path):
    name = "sales_region_as_recorded_by_the_regional_office_" * 2
    log = regions(np.random.default_rng(0), 800).rename(columns={"region": name})
    log.assign(won=log["won"] ^ (verdict == "stop")).to_csv(file := tmp_path / "log.csv")
    roles = Roles(**COLUMNS, features=[name], randomised=verdict == "act")
    report = make_report(Request(str(file), None, roles, LimitSettings(), {}, {}))
    write_advice(report, tmp_path, "quotes")
    assert report.analysis.assessment.verdict == verdict
    for width in (360, 1200):
        found = measured(tmp_path, width)
        assert found["overflow"] == 0 and found["tops"] == sorted(found["tops"])
        if verdict != "stop":
            assert found["chart"] > 0 and found["chart_width"] > 300 and found["tops"][1] < 640
