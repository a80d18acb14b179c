"""Made-up logs in the shapes that firms hold. Each knows what any price would truly sell."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr

START, DAYS = pd.Timestamp("2024-03-01"), 700


class MadeUpLog(NamedTuple):
    table: pd.DataFrame  # the price is `quote`, and the outcome `won`
    sales: Callable  # each row's expected units at a price for each row, at the log's end
    features: list[str]  # what a hurried analyst would name
    roles: dict  # what a careful one would add or change
    logged_now: np.ndarray | None = None  # the logged prices in today's money, if that differs

    def true_gain(self, prices):
        logged = self.table["quote"].to_numpy() if self.logged_now is None else self.logged_now
        return (prices @ self.sales(prices)) / (logged @ self.sales(logged)) - 1


def scattered(rng, centres, width):
    return (centres * rng.uniform(1 - width, 1 + width, len(centres))).round(2)


def offered(rng, chances, quotes, **columns):
    won = rng.random(len(quotes)) < chances(quotes)
    return pd.DataFrame(columns | {"quote": quotes, "won": won.astype(int)})


def clean_test(rng, rows=4000):
    size, region = rng.random(rows), rng.choice(["north", "south", "west"], rows)
    worth = 45 + 35 * size + 20 * (region == "west")

    def chances(prices):
        return ndtr((worth - prices) / 10)

    quotes = scattered(rng, np.full(rows, 70), 0.45)
    table = offered(rng, chances, quotes, size=size, region=region)
    return MadeUpLog(table, chances, ["size", "region"], {"randomised": True})


def rare_sales(rng, rows=5000):
    interest, income, noise = rng.random((3, rows))

    def chances(prices):
        return (0.02 + 0.1 * interest) * expit((60 + 60 * income - prices) / 12)

    quotes = scattered(rng, np.full(rows, 88), 0.3)
    table = offered(rng, chances, quotes, interest=interest, income=income, noise=noise)
    return MadeUpLog(table, chances, ["interest", "income", "noise"], {"randomised": True})


def cliff(rng, rows=8000):
    """Sales halve above a familiar price, which few quotes exceed."""
    plan = rng.choice(["basic", "plus"], rows)
    familiar = np.where(plan == "plus", 30, 20)

    def chances(prices):
        return (0.35 - 0.08 * prices / familiar) / np.where(prices > familiar, 2, 1)

    above = rng.random(rows) < 0.08
    shares = np.where(above, rng.uniform(1, 1.35, rows), rng.uniform(0.6, 1, rows))
    table = offered(rng, chances, (familiar * shares).round(2), plan=plan)
    return MadeUpLog(table, chances, ["plan"], {"randomised": True})


def many_products(rng, rows=6000):
    """Some products are listed too high and others too low."""
    product, member = rng.integers(200, size=rows), rng.integers(2, size=rows)
    listed, appeal = rng.lognormal(3.5, 0.9, 200), rng.lognormal(0, 0.1, 200)
    worth = (listed * appeal)[product] * (0.9 + 0.3 * member)

    def chances(prices):
        return 1 / (1 + (prices / worth) ** 8)

    names = [f"item {number}" for number in product]
    quotes = scattered(rng, listed[product], 0.3)
    table = offered(rng, chances, quotes, product=names, member=member)
    roles = {"features": ["member", "product"], "randomised": True}
    return MadeUpLog(table, chances, ["member"], roles)


def order_totals(rng, rows=4000):
    listed, reseller = rng.lognormal(6, 1, rows).round(2), rng.integers(2, size=rows)

    def chances(prices):
        return ndtr((0.98 - 0.18 * reseller - prices / listed) / 0.08)

    quotes = (listed * (1 - rng.choice([0, 0.08, 0.15, 0.25, 0.3], rows))).round(2)
    table = offered(rng, chances, quotes, list_price=listed, reseller=reseller)
    roles = {"reference_price": "list_price", "price_cap": "list_price", "randomised": True}
    return MadeUpLog(table, chances, ["reseller"], roles)


def tenders(rng, rows=3000):
    estimate, bidders = rng.lognormal(12, 1.2, rows).round(), rng.integers(2, 7, size=rows)

    def chances(prices):
        return ndtr(np.log(estimate / prices) / 0.11) ** (bidders - 1)

    quotes = scattered(rng, 0.95 * estimate, 0.22)
    table = offered(rng, chances, quotes, estimate=estimate, bidders=bidders)
    roles = {"reference_price": "estimate", "randomised": True}
    return MadeUpLog(table, chances, ["bidders"], roles)


def quantities(rng, rows=4000):
    """A higher price keeps most customers, but cuts their orders."""
    wholesale = rng.integers(2, size=rows)

    def units(prices):
        return (5 + 10 * wholesale) * np.exp((20 - prices) / (11 + 8 * wholesale))

    quotes = scattered(rng, np.full(rows, 21), 0.45)
    bought = rng.poisson(units(quotes) / 0.8) * (rng.random(rows) < 0.8)
    table = pd.DataFrame({"wholesale": wholesale, "quote": quotes, "boxes": bought})
    roles = {"units": "boxes", "randomised": True}
    return MadeUpLog(table.assign(won=np.sign(bought)), units, ["wholesale"], roles)


def daily_counts(rng, rows=200):
    quotes, app = rng.choice([8.0, 12, 16, 20, 24], rows), rng.integers(2, size=rows)
    visitors = rng.integers(200, 1200, size=rows)

    def chances(prices):
        return 0.1 * ndtr((14 + 6 * app - prices) / 5)

    won = rng.binomial(visitors, chances(quotes) * rng.uniform(0.85, 1.15, rows))
    table = pd.DataFrame({"app": app, "visitors": visitors, "quote": quotes, "won": won})
    roles = {"offers": "visitors", "randomised": True}
    return MadeUpLog(table, lambda prices: visitors * chances(prices), ["app"], roles)


def _dated(rng, rows, level_on):
    """Prices and valuations both follow `level_on(day)`."""
    day, size = np.sort(rng.integers(DAYS, size=rows)), rng.random(rows)
    level, now = level_on(day), level_on(DAYS - 1)

    def chances(prices, level=now):
        return ndtr((100 + 40 * size - prices / level) / 15)

    quotes = scattered(rng, level * (100 + 35 * size), 0.2)
    dates = START + pd.to_timedelta(day, "D")
    table = offered(rng, lambda prices: chances(prices, level), quotes, date=dates, size=size)
    roles = {"date": "date", "randomised": True}
    return MadeUpLog(table, chances, ["size"], roles, logged_now=quotes * now / level)


def inflation(rng, rows=6000):
    return _dated(rng, rows, lambda day: 1.2 ** (day / 365))


def high_season(rng, rows=6000):
    return _dated(rng, rows, lambda day: 1 + 0.25 * np.cos(2 * np.pi * (day - 120) / 365))


def repeat_accounts(rng, rows=6000):
    """Each of fifty accounts has nearly one price, and a taste of its own."""
    account = rng.integers(50, size=rows)
    taste, contract = rng.normal(0, 1, 50), rng.uniform(160, 240, 50)

    def chances(prices):
        return expit(taste[account] + 2 - prices / 100)

    names = [f"firm {number}" for number in account]
    quotes = scattered(rng, contract[account], 0.01)
    table = offered(rng, chances, quotes, account=names, size=rng.random(rows))
    return MadeUpLog(table, chances, ["size"], {"customer_id": "account", "randomised": True})


def gap_feature(rng, rows=4000):
    rival, size = rng.uniform(40, 60, rows).round(2), rng.random(rows)

    def chances(prices):
        return ndtr((rival + 6 * size - prices) / 6)

    quotes = scattered(rng, np.full(rows, 50), 0.3)
    table = offered(rng, chances, quotes, size=size, rival=rival, above=(quotes - rival).round(2))
    roles = {"features": ["size", "rival"], "randomised": True}
    return MadeUpLog(table, chances, ["size", "above"], roles)


def staff_know_more(rng, rows=6000):
    """Keen customers were quoted more, and no column says who was keen."""
    size, keenness = rng.random(rows), rng.normal(size=rows)

    def chances(prices):
        return ndtr((200 + 30 * size + 22 * keenness - prices) / 28)

    quotes = (200 + 30 * size + 13 * keenness + rng.normal(0, 11, rows)).round(2)
    return MadeUpLog(offered(rng, chances, quotes, size=size), chances, ["size"], {})


KINDS = {
    kind.__name__: kind
    for kind in [
        clean_test,
        rare_sales,
        cliff,
        many_products,
        order_totals,
        tenders,
        quantities,
        daily_counts,
        inflation,
        high_season,
        repeat_accounts,
        gap_feature,
        staff_know_more,
    ]
}
