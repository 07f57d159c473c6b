"""A `[[crossing]]` table of a station file: the common keys, and those of every type."""

from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import create_model, model_validator

from state_machines.crossing.common_options import CommonOptions, FlashRate
from state_machines.crossing.kind import CrossingType
from state_machines.crossing.types import crossing_types
from state_machines.options import AnyCase, OptionError
from state_machines.texts import joined, say

__all__ = ["TYPES", "CrossingOptions", "FlashRate"]

TYPES = crossing_types()

if TYPE_CHECKING:
    _TypeName = str
    _OfEveryType = CommonOptions
else:
    _TypeName = Literal[tuple(TYPES)]
    _OfEveryType = create_model("_OfEveryType", __base__=tuple(each.options for each in TYPES.values()))


class CrossingOptions(_OfEveryType):
    type: Annotated[_TypeName, AnyCase]

    @property
    def kind(self) -> CrossingType[Any]:
        return TYPES[self.type]

    @model_validator(mode="after")
    def _refuse_options_of_other_types(self) -> Self:
        for key, field in CrossingOptions.model_fields.items():
            if key not in self.kind.options.model_fields and getattr(self, key) != field.default:
                owners = (f'"{name}"' for name, each in TYPES.items() if key in each.options.model_fields)
                raise OptionError(
                    say(
                        "Only a crossing of type {types} has this option.", types=joined(owners, say(" or "))
                    ),
                    say("Remove it, or change the type."),
                    key,
                )
        return self
