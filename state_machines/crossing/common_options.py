"""The keys of a `[[crossing]]` table that every type has. A type adds its own in its module."""

from typing import Annotated, Any, TypeVar

from pydantic import Field

from state_machines.options import Id, Kilometre, Options, PositiveSeconds, Seconds

FlashRate = Annotated[int, Field(ge=10, le=180)]


class CommonOptions(Options):
    id: Id
    type: str
    km: Kilometre | None = None
    tracks: Annotated[int, Field(ge=1, le=16)] = 1
    barriers: bool = False
    positive_signal: bool = True
    pre_ringing: Seconds = 20
    lowering: Seconds = 10
    raising: Seconds = 10
    closing_time: Seconds | None = None
    annulation_limit: PositiveSeconds = 120
    long_warning_limit: PositiveSeconds | None = None
    red_rate: FlashRate = 60
    white_rate: FlashRate = 40

    @property
    def kind(self) -> Any:
        """Its `CrossingType`, which `CrossingOptions` looks up."""
        raise NotImplementedError

    @property
    def label(self) -> str:
        if self.km is None:
            return f"PZS ({self.id})"
        return f"PZS km {self.km:.3f} ({self.id})".replace(".", ",")


OwnOptions = TypeVar("OwnOptions", bound=CommonOptions, covariant=True)
