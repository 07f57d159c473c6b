"""Wording that several parts of the pack share."""

from state_machines.texts import Text, Translator, say

LOGIC_SUPPLY = say("+3.3 V")  # marked for its decimal point


class _LowerCase(Text):
    source: str

    def _worded(self, translator: Translator) -> str:
        return translator(self.source).lower()


def lower_case(text: str) -> Text:
    """Unlike `str.lower`, it can still be translated."""
    lowered = _LowerCase(text.lower())
    lowered.source = text
    return lowered


def dimensions(width: float, height: float) -> Text:
    return say("{width:g} × {height:g} mm", width=width, height=height)
