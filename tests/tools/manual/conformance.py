"""Draws the counts and the tables of the conformance page, in English or Czech."""

from collections import Counter

from tests.tools.manual.demands import TESTS, Evidence, read_parts

_STATUSES = {
    "en": {
        "held": "Held",
        "partly": "Partly held",
        "different": "Different by choice",
        "not-applicable": "Not applicable",
    },
    "cs": {
        "held": "Splněno",
        "partly": "Splněno zčásti",
        "different": "Záměrně jinak",
        "not-applicable": "Netýká se",
    },
}
_HEADINGS = {
    "en": ("Article", "Demand", "Status", "Evidence"),
    "cs": ("Článek", "Požadavek", "Stav", "Doklad"),
}
_WORDS = {
    "en": {"source": "Source", "all": "All", "station": "station", "tests": "../tests"},
    "cs": {"source": "Pramen", "all": "Celkem", "station": "stanice", "tests": "../../tests"},
}
_CZECH_CITATIONS = {
    "annex": "příloha",
    "to": "až",
    "art.": "čl.",
    "note": "pozn.",
    "example": "příklad",
    "table": "tabulka",
}


def conformance_tables(language):
    parts = read_parts()
    lines = _counts(parts, language)
    for part in parts:
        lines += [
            "",
            f"## {getattr(part.title, language)}",
            "",
            _row(*_HEADINGS[language]),
            "|---|---|---|---|",
        ]
        lines += [_demand(demand, language) for demand in part.demand]
    return "\n".join([*lines, ""])


def _counts(parts, language):
    statuses, words = _STATUSES[language], _WORDS[language]

    def counted(label, demands):
        counts = Counter(demand.status for demand in demands)
        return _row(label, *(counts[status] for status in statuses), counts.total())

    titles = [getattr(part.title, language) for part in parts]
    return [
        _row(words["source"], *statuses.values(), words["all"]),
        "|---|--:|--:|--:|--:|--:|",
        *(
            counted(f"[{title}](#{_anchor(title)})", part.demand)
            for title, part in zip(titles, parts, strict=True)
        ),
        counted(f"**{words['all']}**", [demand for part in parts for demand in part.demand]),
    ]


def _demand(demand, language):
    article = demand.article
    if language == "cs":
        article = " ".join(_CZECH_CITATIONS.get(word, word) for word in article.split())
    status = f"**{_STATUSES[language][demand.status]}.**"
    if demand.reason:
        status += f" {getattr(demand.reason, language)}"
    links = (_links(Evidence.named(name), _WORDS[language]) for name in demand.evidence)
    return _row(_unbroken(article), getattr(demand.text, language), status, ";<br>".join(links))


def _links(evidence, words):
    def link(label, path):
        return f"[{label}]({words['tests']}/{path.relative_to(TESTS)})"

    if not evidence.test:
        scenario = link(f"{evidence.path.parent.name}/{evidence.path.stem}", evidence.path)
        return f"{scenario} ({link(words['station'], evidence.station)})" if evidence.station else scenario
    test = link(evidence.test.replace("_", " ").replace("test ", "test: ", 1), evidence.path)
    return f"{test} ({evidence.case})" if evidence.case else test


def _unbroken(article):
    """A narrow column may break a citation only after a comma or a semicolon."""
    return article.replace(" ", "&nbsp;").replace(",&nbsp;", ", ").replace(";&nbsp;", "; ")


def _anchor(title):
    return "".join(each for each in title.lower() if each.isalnum() or each in " -").replace(" ", "-")


def _row(*cells):
    return f"| {' | '.join(map(str, cells))} |"
