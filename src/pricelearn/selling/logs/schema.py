"""All that was settled about a log's columns. It is stored with a fit, and reads later tables."""

from dataclasses import asdict, dataclass
from typing import NamedTuple, Self

from pricelearn.core.record import State
from pricelearn.selling.logs.encoder import Encoder
from pricelearn.selling.logs.fields import Field, Kind
from pricelearn.selling.logs.roles import LimitSettings, Roles


class Notation(NamedTuple):
    """How the log's file was written. A later file is likely to be written alike."""

    decimal: str | None  # as the user gave it
    met_decimal_comma: bool
    encoding: str | None


@dataclass(frozen=True)
class Schema:
    roles: Roles
    limits: LimitSettings
    fields: dict[str, Field]  # of each column that describes a customer or their limits
    encoder: Encoder  # from the features' values to the columns that a model sees
    notation: Notation

    @property
    def features(self) -> list[str]:
        """The named ones, and any date, quantity asked for, reference price and cost."""
        return [feature.name for feature in self.encoder.features]

    @property
    def added_cost(self) -> str | None:
        """A cost that is a feature though the user did not say so. A later table may lack it."""
        cost, named = self.roles.cost, [*self.roles.features, self.roles.reference_price]
        return (
            cost if isinstance(cost, str) and cost in self.features and cost not in named else None
        )

    def stored(self) -> State:
        """The field names of all its parts are thus keys of the stored formats."""
        return {
            "roles": self.roles.model_dump(),
            "limits": self.limits.model_dump(),
            "fields": {name: asdict(field) for name, field in self.fields.items()},
            "encoder": asdict(self.encoder),
            "notation": self.notation._asdict(),
        }

    @classmethod
    def restored(cls, stored: State) -> Self:
        fields = {n: own | {"kind": Kind(own["kind"])} for n, own in stored["fields"].items()}
        return cls(
            Roles(**stored["roles"]),
            LimitSettings(**stored["limits"]),
            {name: Field(**own) for name, own in fields.items()},
            Encoder.restored(stored["encoder"]),
            Notation(**stored["notation"]),
        )


def from_reader(reader: State, roles: State, limits: State) -> State:
    """The stored schema for the reader of a fit before format 3, or a policy before format 4."""
    features, meanings = reader["encoder"]["features"], reader.get("meanings", {})
    fields = {
        name: {"kind": Kind.NUMBER, "coded_labels": own["labels"]}
        | {"unit": own["unit"], "ends": own["ends"]}
        for name, own in meanings.items()
    }
    kinds = {"category": Kind.LABELS, "time": Kind.NUMBER}
    for feature in features:
        name, kind = feature["name"], kinds.get(feature["kind"], feature["kind"])
        fields[name] = fields.get(name, {}) | {
            "kind": Kind.DATE if feature.get("is_calendar") else kind,
            "labels": feature.get("labels", []),
            "date_order": reader["date_orders"].get(name),
            # Those releases moved every time that had a zone to UTC.
            "zone": "UTC",
        }
    for amount in (roles.get("cost"), roles.get("reference_price"), *limits.values()):
        if isinstance(amount, str) and amount in fields:
            fields[amount]["kind"] = Kind.NUMBER
    names = [feature["name"] for feature in features]
    named = names[:-1] if reader["last_is_cost"] else names
    return {
        # Not all recorded the names of the price and the outcome, and pricing needs neither.
        "roles": {"price": "", "accepted": ""} | roles | {"features": named},
        "limits": limits,
        "fields": fields,
        "encoder": reader["encoder"],
        "notation": {key: reader.get(key) for key in Notation._fields},
    }
