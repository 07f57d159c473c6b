"""What pydantic and tomllib say in English alone can be said in Czech."""

from typing import Annotated, Literal

import pytest
from pydantic import Field

from panel.i18n.language import translate
from state_machines.options import Options, Title
from wiring.errors import BadInputError
from wiring.toml_file import TomlFile


class Sample(Options):
    format: int
    level: float = Field(default=1, ge=0.05, le=86_400)
    speed: float = Field(default=1, gt=0, lt=400)
    name: Title = "a"
    label: Annotated[Title, Field(max_length=3)] = "a"
    tracks: list[int] = Field(default=[1], min_length=1, max_length=2)
    rules: Literal[2010, 2014, 2024] = 2014
    chip: Literal["mcp23017"] = "mcp23017"


def refusal(path):
    with pytest.raises(BadInputError) as raised:
        TomlFile(path).validate(Sample)
    return raised.value.text


@pytest.mark.parametrize(
    ("line", "english", "czech"),
    [
        ("level = 0", "It should be greater than or equal to 0.05.", "Hodnota musí být nejméně 0.05."),
        ("level = 1e9", "It should be less than or equal to 86400.", "Hodnota smí být nejvýše 86400."),
        ("speed = 0", "It should be greater than 0.", "Hodnota musí být větší než 0."),
        ("speed = 400", "It should be less than 400.", "Hodnota musí být menší než 400."),
        ('name = ""', "It should have at least 1 character.", "Musí mít alespoň 1 znak."),
        (f'name = "{"a" * 121}"', "It should have at most 120 characters.", "Smí mít nejvýše 120 znaků."),
        ('label = "abcd"', "It should have at most 3 characters.", "Smí mít nejvýše 3 znaky."),
        ("tracks = []", "It should have at least 1 item.", "Musí mít alespoň 1 položku."),
        ("tracks = [1, 2, 3]", "It should have at most 2 items.", "Smí mít nejvýše 2 položky."),
        ("rules = 1", "Use 2010, 2014 or 2024.", "Použijte 2010, 2014 nebo 2024."),
        ('chip = "x"', "Use 'mcp23017'.", "Použijte 'mcp23017'."),
        ("tracks = [1 2]", "TOML: Unclosed array.", "TOML: neuzavřený seznam."),
        ("level", "TOML: Expected '=' after a key in a key/value pair.", "TOML: za klíčem chybí '='."),
        ('name = "a', "TOML: Illegal character '\\n'.", "TOML: nepovolený znak '\\n'."),
    ],
)
def test_a_broken_constraint_or_syntax_is_worded_in_both_languages(line, english, czech, tmp_path):
    path = tmp_path / "sample.toml"
    path.write_text(f"format = 1\n{line}\n")
    text = refusal(path)
    assert english in text
    assert czech in translate(text, "cs")


def test_the_systems_reason_is_said_in_czech(tmp_path):
    assert "Soubor nelze přečíst: je to složka." in translate(refusal(tmp_path), "cs")
