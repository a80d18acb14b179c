"""The paper's claims, each judged where the paper makes it; and whether its findings carry over."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from pricelearn.markets.calibrated import Calibration
from pricelearn.reporting.columns import p_value_text
from pricelearn.reporting.excerpts import excerpt
from pricelearn.reporting.formats import markdown_table
from pricelearn.reporting.paper.loans import readings_notes
from pricelearn.reporting.paper.regret_claims import RegretClaims, is_stand_in, size
from pricelearn.reporting.paper.table1 import bound_claim
from pricelearn.reporting.report import CARRY_OVER, Claim, Headline, Measure, Part, Report, Section
from pricelearn.reporting.statistics import Estimate
from pricelearn.reporting.verdicts import CARRIED, FAILS, HOLDS, OPEN, UNTESTED
from pricelearn.simulation.runs import Collection

WELL_SPECIFIED = "The calibration is well specified"
BEATS_ON_LOANS = "DNN and TDNN beat both benchmarks on the real loans"
NO_LOANS = f"{UNTESTED}: it needs the licensed loan file"
TERMS = (
    "Regret is the revenue lost against a seller who knows the market. DNN and TDNN are the "
    "paper's two methods, and Linear and RMLP-2 are its benchmarks. T is the number of customers, "
    "d that of features, and m the smoothness of the noise."
)


def claims_report(
    collections: Mapping[str, Collection],
    calibrations: Mapping[str, Calibration],
    limits: Mapping[str, float],
    reference_period: int,
    readings: pd.DataFrame | None = None,
) -> Report:
    """`collections` has the three experiments, and "gaussian_noise" for the first of them."""
    judged = {
        name: RegretClaims(runs, limits, reference_period)
        for name, runs in collections.items()
        if name != "gaussian_noise"
    }
    fits = {name: fit_claim(calibration, limits) for name, calibration in calibrations.items()}
    own = [
        _synthetic(judged.pop("synthetic"), collections.get("gaussian_noise")),
        Section(
            "Table 1",
            "the exponents as the paper lists them, with no condition on d",
            [bound_claim("DNN", 2), bound_claim("TDNN", 4)],
        ),
        _loans(judged["auto_loan"], fits.get("auto_loan"), readings),
    ]
    elsewhere = [_carried_over(name, market, fits.get(name)) for name, market in judged.items()]
    parts = [
        Part("The paper's claims", "Each is judged only where the paper makes it.", own),
        Part("Do the findings carry over?", CARRY_OVER, elsewhere),
    ]
    brief = _in_brief([claim for section in own for claim in section.claims])
    opening = f"{TERMS}\n\n{excerpt('verdicts', brief)}"
    return Report("Do the paper's claims hold?", limits["confidence"], parts, opening)


def _synthetic(market: RegretClaims, gaussian: Collection | None) -> Section:
    claims = [
        market.beats_benchmarks(),
        market.much_smaller(),
        market.tdnn_is_best(),
        market.learning_the_mean(),
        market.learning_the_noise(gaussian),
        market.tdnn_falls_fastest(),
        market.benchmarks_stall(),
        market.within_bound(),
        market.close_to_bound(),
    ]
    falls = (
        "Exploitation regret is the regret per customer while a policy is not trying random "
        "prices. Its fall is the share by which it shrinks over the last three doublings of T."
    )
    slopes = (
        f"A slope is the exponent with which regret grows, from T = {market.T[0]:,.0f} on. Theorem "
        "8 bounds regret by a power of T times a logarithmic factor, so a factor is divided out "
        "first. The theorem's is (log T)² + d log T, and the paper's plots use d (log T)³. The "
        "latter is so large that even regret that grows linearly can pass under the bound, so the "
        "bound is judged under the former. Two methods and two factors make four cases."
    )
    scope = f"the synthetic market of §4.1 as the config sets it; {size(market.runs)}"
    return Section(market.runs.title, scope, claims, [falls, slopes, market.slopes_table()])


def _loans(market: RegretClaims, fit: Claim | None, readings: pd.DataFrame | None) -> Section:
    title, scope = "Real auto loans", "the licensed loan data"
    if fit is None or is_stand_in(market.runs):
        claims = [
            Claim(WELL_SPECIFIED, "§4.2", [], "passes a goodness-of-fit test", NO_LOANS),
            Claim(BEATS_ON_LOANS, "§4.2", [], "regret saved above 0%", NO_LOANS),
        ]
        return Section(title, scope, claims, ['Name the file under "loans" to have them judged.'])
    beats = market.beats_benchmarks()._replace(claim=BEATS_ON_LOANS, source="§4.2")
    notes: list[str | pd.DataFrame] = [
        "The paper leaves open how the price and the features are scaled, and both verdicts can "
        "depend on it. The sensitivity study ranks the policies under other readings."
    ]
    if readings is not None:
        notes += readings_notes(readings)
    return Section(title, f"{scope} as supplied, with {size(market.runs)}", [fit, beats], notes)


def _carried_over(name: str, market: RegretClaims, fit: Claim | None) -> Section:
    section = Section(market.runs.title, "a market that the paper does not use", [])
    claims = [
        market.much_smaller(),
        market.tdnn_is_best(),
        market.tdnn_falls_fastest(),
        market.benchmarks_stall(),
        market.within_bound(),
    ]
    if is_stand_in(market.runs):
        section.scope = (
            "made-up loans, which say nothing about the real ones. They are not drawn from the "
            "paper's model, so they cannot pass its fit test. The ranking is that of one reading "
            "of §4.2, and the sensitivity study tries others"
        )
    if name == "auto_loan" and fit and not is_stand_in(market.runs):
        section.scope = "the real loans, of which the paper does not say these things"
    else:
        claims = [market.beats_benchmarks(), *claims, *filter(None, [fit])]
    carried = [c._replace(source=f"from {c.source}").in_words(CARRIED) for c in claims]
    return replace(section, scope=f"{section.scope}; {size(market.runs)}", claims=carried)


def fit_claim(calibration: Calibration, limits: Mapping[str, float]) -> Claim:
    """The test says whether there is a misfit, and the gap between the curves how large it is."""
    test, tolerance = calibration.report["score_test"], limits["noise_tolerance"]
    curve = {key: np.array(v) for key, v in calibration.report["noise_curve"].items()}
    risk = 1 - limits["confidence"]
    gaps = np.abs(curve["empirical"] - curve["model"])
    gap = Estimate(np.nan, np.nan, np.nan)
    if len(gaps):
        # Bonferroni's correction makes the interval cover all bins at once.
        margins = ndtri(1 - risk / 2 / len(gaps)) * curve["se"]
        gap = Estimate(gaps.max(), max(0, (gaps - margins).max()), (gaps + margins).max())
    if test["p_value"] >= risk:
        unsure = f"{OPEN}: no misfit is found, but a gap of {tolerance:g} is not ruled out"
        verdict = HOLDS if gap.high < tolerance else unsure
    elif gap.high < tolerance:
        verdict = f"{FAILS}: a misfit is found, though the noise curves agree within {tolerance:g}"
    else:
        verdict = FAILS
    p_value = p_value_text(test["p_value"])
    measures = [
        Measure("p-value of the score test", p_value),
        Measure("its degrees of freedom", str(test["degrees"])),
        Measure.of("largest gap between the observed and the modelled F", gap, ".3f"),
    ]
    criterion = f"p-value above {risk:.2g}, and gap below {tolerance:g}"
    return Claim(WELL_SPECIFIED, "§4.2", measures, criterion, verdict)


def _in_brief(claims: list[Claim]) -> str:
    """The headline claims, and every other one that is not known to hold."""
    rows = []
    for claim in claims:
        word, _, condition = claim.verdict.partition(": ")
        if claim.headline or word != HOLDS or claim.source == "§4.2":
            measured = condition or "; ".join(measure.text() for measure in claim.measures)
            rows.append((*(claim.headline or Headline(claim.claim, measured)), word))
    table = pd.DataFrame(rows, columns=["The paper's claim", "What we measure", "Verdict"])
    return f"{markdown_table(table)}\n\n{len(claims) - len(rows)} lesser claims also hold."
