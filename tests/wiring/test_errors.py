import pytest

from panel.i18n.language import translate
from state_machines.texts import say
from wiring.errors import BadInputError, suggest


def test_an_error_reads_as_english_and_can_be_said_in_czech():
    error = BadInputError("a.toml:3", say("There is none to choose from here."), suggest("lam", ["lamp"]))
    assert str(error) == error.text == "a.toml:3: There is none to choose from here. Did you mean 'lamp'?"
    assert translate(error.text, "cs") == "a.toml:3: Zde není z čeho vybírat. Měli jste na mysli 'lamp'?"


@pytest.mark.parametrize(
    ("known", "otherwise", "czech"),
    [
        (["a", "b"], "", "Použijte jednu z možností: a, b."),
        ([], "", "Zde není z čeho vybírat."),
        (["a"], say("There is none to choose from here."), "Zde není z čeho vybírat."),
    ],
)
def test_every_suggestion_can_be_said_in_czech(known, otherwise, czech):
    assert translate(suggest("lamp", known, otherwise), "cs") == czech
