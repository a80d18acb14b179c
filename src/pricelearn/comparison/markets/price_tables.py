"""The replay markets: a user's own table of prices, and three public ones.

The readers are imported on use, so that planning a run does not wait for pandas.
"""

from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field

from pricelearn.core.settings import Settings
from pricelearn.simulation.replay import ReplayMarket
from pricelearn.tabular.settings import Reading

HOTEL = ["lead_time", "adults", "children", "reserved_room_type", "market_segment", "meal"]
AMES = [
    "Gr_Liv_Area",
    "Total_Bsmt_SF",
    "Lot_Area",
    "Year_Built",
    "Year_Remod_Add",
    "Garage_Cars",
    "Full_Bath",
    "Fireplaces",
    "Bldg_Type",
    "Longitude",
    "Latitude",
]


class ReplaySettings(Settings):
    model_config = ConfigDict(coerce_numbers_to_str=True)

    path: str | Path
    price: str
    features: list[str] = Field(min_length=1)
    order_by: str | None = None
    price_max: float | None = Field(None, gt=0)
    reading: Reading = Field(default_factory=Reading)


def replay(**settings: Any) -> ReplayMarket:
    from pricelearn.comparison.markets.recorded_prices import read_prices

    s = ReplaySettings.checked(settings, "market replay")
    table = read_prices(s.path, s.price, s.features, s.order_by, s.reading)
    return ReplayMarket(table, s.order_by is not None, s.price_max)


def public_replay(
    source: str, price: str, features: list[str], order_by: str | None = None
) -> ReplayMarket:
    from pricelearn.comparison.markets.public_tables import read_public_prices

    return ReplayMarket(read_public_prices(source, price, features, order_by), order_by is not None)


def diamonds() -> ReplayMarket:
    features = ["carat", "cut", "color", "clarity", "depth", "table"]
    return public_replay("ggplot2/diamonds", "price", features)


def ames() -> ReplayMarket:
    return public_replay("modeldata/ames", "Sale_Price", AMES)


def hotel() -> ReplayMarket:
    features = [*HOTEL, "historical_adr", "arrival_date_num"]
    return public_replay("modeldata/hotel_rates", "avg_price_per_room", features)


def hotel_by_date() -> ReplayMarket:
    # The rate of earlier years would give the season away, so it is hidden with the date.
    return public_replay("modeldata/hotel_rates", "avg_price_per_room", HOTEL, "arrival_date_num")
