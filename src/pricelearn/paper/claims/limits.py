"""The paper's words, as numbers: the config's section `claims`."""

from typing import Annotated

from pydantic import Field

from pricelearn.core.settings import Settings

Share = Annotated[float, Field(gt=0, lt=1)]


class Limits(Settings):
    confidence: Share
    much_smaller: Share
    slope_tolerance: Share
    stalled: Share
    noise_tolerance: Share
