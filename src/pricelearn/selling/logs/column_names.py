"""What a column's name suggests. A name is only a hint, and never the whole evidence."""

import re

DERIVED = r"gap|margin|mark ?(up|down)|discount|profit"
COMPARISON, PRICE = r"ratio|diff(erence)?|vs|rel(ative)?", r"price|quote|rival|competitor|list|cost"
DISCOUNT = r"disc(ount)?|rebate|coupon|markdown|rabatt|remise|off"
QUANTITY = r"unit|q(uanti)?ty|volume|piece|item|seat|menge|lit(re|er)|kg|tonne|gallon"
NOT_A_QUANTITY = r"rating|score|star|nps|csat|saved?|saving|discount|day|hour|minute"
TOTAL = r"total|value|revenue|turnover|sale"
RATE = r"rate|pct|percent(age)?|share|cvr"
OFFERS = r"visit(or)?|session|impression|view|traffic|offer|lead"
TEST_ARM = r"arm|variant|group|test|cell|treatment|bucket|condition|price|offer"
CHANGE = r"change|chg|increase|uplift|rise|raise|hike|delta|adj(ustment)?"
EXPERIMENT = r"arm|experiment|(test|price) (group|cell)|a ?b (test|group)"
IDENTITY = r"id|account|customer|client|name|e ?mail|phone|ref(erence)?|number|no"
PLACE = (
    r"store|shop|outlet|branch|site|location|restaurant|hotel|station|dealer|agent|rep|cluster"
    r"|city|town|zip|postcode|district|county|state|country|region|zone|area|market|geo|dma"
)
PERIOD = r"(date|time|day|week|month|year|period)( (no|number|index|id))?"


def mentions(name: object, words: str) -> bool:
    """Whole words only, so that a duration is no ratio."""
    return bool(re.search(rf"\b(?:{words})s?\b", _spaced(name)))


def suggests_formula(name: object) -> bool:
    return mentions(name, DERIVED) or (mentions(name, COMPARISON) and mentions(name, PRICE))


def names_a_change(name: object) -> bool:
    """As "price change" or "uplift_pct" do, and "price after change" does not."""
    return mentions(name, CHANGE) and not mentions(name, "after|with|incl(uding)?|new|post")


def names_a_period(name: object) -> bool:
    return bool(re.fullmatch(PERIOD, _spaced(name)))


def names_a_place(name: object) -> bool:
    """As "store_id" and "test city" do, and "site_version" does not."""
    return bool(re.search(rf"\b(?:{PLACE})s?( (id|no|nr|number|name|code|key))?$", _spaced(name)))


def names_a_year(name: object) -> bool:
    return bool(re.fullmatch(r"((iso|fiscal|calendar) )?(year|yr|jahr)|fy", _spaced(name)))


def _spaced(name: object) -> str:
    return " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(name))).lower()
