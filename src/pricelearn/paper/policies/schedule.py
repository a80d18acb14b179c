"""Algorithm 1's timetable: doubling episodes, each of which begins by exploring."""

from typing import Annotated, Literal, NamedTuple

from pydantic import Field

from pricelearn.core.settings import Settings

Exponent = Literal["noise", "features"] | Annotated[float, Field(gt=0, le=1)]


class Phase(NamedTuple):
    episode: int
    exploring: bool
    remaining: int


class Schedule(Settings):
    first_episode: int = Field(200, ge=2)
    smoothness: int = Field(2, ge=2)
    exploration_exponent: Exponent = "noise"
    exploration_factor: float | None = Field(None, gt=0)

    def exponent(self, d: int) -> float:
        if self.exploration_exponent == "noise":
            return (2 * self.smoothness + 1) / (4 * self.smoothness - 1)
        if self.exploration_exponent == "features":
            return (d + 4) / (d + 8)
        return self.exploration_exponent

    def lengths(self, episode: int, d: int) -> tuple[int, int]:
        """The periods of an episode, counted from 0, and how many of them explore.

        With k counted from 1, n_k = 2^(k-1) n_0. Sections 4.1 and 4.2 explore for
        floor((d n_k)^e) periods, with e = (2m+1)/(4m-1) and e = (d+4)/(d+8).
        """
        length = self.first_episode << episode
        # The nudge keeps an exact power, such as 8000^(2/3), from rounding down.
        exploring = int(((self.exploration_factor or d) * length) ** self.exponent(d) + 1e-9)
        return length, min(length, max(2, exploring))

    def phase(self, period: int, d: int) -> Phase:
        episode = (period // self.first_episode + 1).bit_length() - 1
        length, exploring = self.lengths(episode, d)
        elapsed = period - (length - self.first_episode)
        if elapsed < exploring:
            return Phase(episode, True, exploring - elapsed)
        return Phase(episode, False, length - elapsed)
