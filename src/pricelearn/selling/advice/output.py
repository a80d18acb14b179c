"""The files that `pricelearn advise` writes."""

import json
import os
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory

from pricelearn.core.keeping import numbered_copy
from pricelearn.core.spreadsheet import write_csv
from pricelearn.core.storage import checksum, write_text
from pricelearn.selling.advice.out_folder import PAGE, PRICES, VERDICT
from pricelearn.selling.advice.page.page import page_text
from pricelearn.selling.advice.price_test.design import PriceTest
from pricelearn.selling.advice.price_test.sheet import sheet
from pricelearn.selling.advice.report import Report

CURRENCY = "the log's currency"
DIGITS = 12
ESTIMATES = ["sale_probability", "expected_units", "expected_margin"]


def write_advice(report: Report, folder: Path, title: str, currency: str = CURRENCY) -> Path | None:
    """Returns the file of the price test, if there is one."""
    test_file = _write_test(report, report.test, folder) if report.test else None
    test_name = test_file.name if test_file else None
    # A file's name may hold bytes that are no text.
    page = page_text(report, os.fsencode(title).decode(errors="replace"), currency, test_name)
    advice = report.priced.advice.round(dict.fromkeys(ESTIMATES, 6))
    prices = report.priced._replace(advice=advice).joined("recommended_price")
    write_csv(prices, folder / PRICES, DIGITS, report.priced.table.dialect)
    verdict = report.analysis.assessment._asdict() | {
        "test_file": test_name,
        "test_offers": report.test.offers_needed if report.test else None,
        "prices_checksum": checksum(folder / PRICES),
    }
    write_text(folder / VERDICT, json.dumps(verdict, indent=2, ensure_ascii=False) + "\n")
    write_text(folder / PAGE, page)
    return test_file


def _write_test(report: Report, test: PriceTest, folder: Path) -> Path:
    """An earlier test may be under way, or hold results, so it is never replaced."""
    later_names = (folder / f"price_test_{number}.csv" for number in count(2))
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, "test.csv")
        write_csv(sheet(test, report), draft, DIGITS, report.priced.table.dialect)
        return numbered_copy(draft, chain([folder / "price_test.csv"], later_names))
