"""Mermaid state diagrams, drawn from the machines' own tables."""

from functools import cache
from textwrap import wrap

from panel.i18n.language import translator
from state_machines.chart import Chart
from state_machines.texts import citation
from tests.tools.manual.constants import constants

_LABEL_WIDTH, _MOST_LEGIBLE_ROWS = 24, 10
_HEADINGS = {"en": "| From | When | To | Article |", "cs": "| Ze stavu | Kdy | Do stavu | Článek |"}


@cache
def all_charts():
    """By names like `vnpn.RADIO`. One that stands outside a `charts.py` has its module's whole name."""
    return {
        f"{module.removesuffix('.charts')}.{name}": value
        for module, name, value in constants()
        if isinstance(value, Chart)
    }


def mermaid(chart, language="en"):
    """Mermaid garbles arrows that touch a parent, so its rows start at an "any of these" box inside it."""
    arrows = {}
    for row in chart.rows:
        target = next(state for state in chart.states if row.target in chart.lineage[state])
        arrows.setdefault((row.source, target), []).append(_label(row, translator(language)))
    lines = [
        *_states(chart, "", {source for source, _ in arrows}),
        f"start(( )) --> {_node(chart.initial)}",
        *(
            f'{_node(source)} -->|"{"<br><br>".join(on)}"| {_node(target)}'
            for (source, target), on in arrows.items()
        ),
    ]
    drawing = ["```mermaid", "flowchart TB", *(f"  {line}" for line in lines), "```"]
    return "\n".join(drawing + (_as_table(chart, language) if len(chart.rows) > _MOST_LEGIBLE_ROWS else []))


def _as_table(chart, language):
    """A large diagram is drawn small, so its rows are listed too."""
    translate = translator(language)
    rows = (
        f"| `{row.source}` | `{row.trigger}`: {translate(row.condition)} | `{row.target}` "
        f"| {translate(citation(row.article))} |"
        for row in chart.rows
    )
    return ["", _HEADINGS[language], "|---|---|---|---|", *rows, ""]


def _label(row, translate):
    lines = [*wrap(translate(row.condition), _LABEL_WIDTH), f"<i>{translate(citation(row.article))}</i>"]
    return "<br>".join([f"<b>{row.trigger}</b>", *lines])


def _states(chart, parent, sources):
    for name in chart.children(parent):
        label = name.rpartition(".")[2]
        if chart.children(name):
            yield f"subgraph in{_node(name)} [{label}]"
            yield from (f"  {line}" for line in _states(chart, name, sources))
            if name in sources:
                yield f"  {_node(name)}{{{{any of these}}}}"
            yield "end"
        else:
            yield f"{_node(name)}({label})"


def _node(state):
    return "_" + state.replace(".", "_")
