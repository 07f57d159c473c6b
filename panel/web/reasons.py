"""Tells one browser of refusals, and answers the question of its open card while things change."""

from dataclasses import asdict

from panel.i18n.language import translate
from panel.web.description import Json
from panel.web.refusals import END_ROLE, START_ROLES, WHITE_ROLES, Question, Refusal
from panel.web.served_desk import ServedDesk
from panel.web.viewer import RefusedError, Viewer
from state_machines.texts import citation, say


class Reasons:
    def __init__(self, desk: ServedDesk, viewer: Viewer, language: str) -> None:
        self._desk, self._viewer, self._language = desk, viewer, language
        self._question: Question | None = None
        self._answered: tuple[Question, Json] | None = None
        self._noticed: Refusal | None = None
        self._has_begun = False

    def ask(self, message: Json) -> None:
        """On the web thread. With no `element`, the card has closed."""
        if not self._viewer.may_ask_why:
            raise RefusedError(say("There are no explanations in an exam."))
        if message.get("element") is None:
            self._question = None
            return
        element, end = message["element"], message.get("end")
        emergency, cancel = message.get("emergency", False), message.get("cancel", False)
        role, through = self._role(element), message.get("through", [])
        ends = WHITE_ROLES[:2] if "routes.cancel" in self._desk.catalogue else (END_ROLE,)
        if (
            role is None
            or not (isinstance(emergency, bool) and isinstance(cancel, bool))
            or (end is not None and self._role(end) not in ends)
            or not (isinstance(through, list) and all(self._role(each) in WHITE_ROLES for each in through))
            or ((end or cancel) and role not in START_ROLES)
        ):
            raise RefusedError(
                say(
                    "A question needs the id of an element. Only a start button takes an end button as "
                    "'end', and true or false as 'emergency' and 'cancel'."
                )
            )
        self._question = Question(element, end, emergency, cancel, tuple(through))

    def news(self) -> Json:
        """On the core's thread: the keys for a state. The first has `why`, to show that one may ask."""
        if not (self._viewer.may_ask_why and self._desk.station_file.plan):
            return {}
        news, refusal = Json(), self._desk.refusals.latest
        if not self._has_begun:
            self._has_begun, news["why"] = True, None
        elif refusal is not self._noticed:
            news["refusal"] = refusal and {
                "text": translate(refusal.text, self._language),
                "question": asdict(refusal.question),
            }
        self._noticed = refusal
        if (question := self._question) and (
            answered := (question, self._answer(question))
        ) != self._answered:
            self._answered, news["why"] = answered, answered[1]
        return news

    def _role(self, element_id: object) -> str | None:
        element = self._desk.catalogue.get(element_id) if isinstance(element_id, str) else None
        return element.role if element else None

    def _answer(self, question: Question) -> Json:
        explainer = self._desk.explainer
        if question.end:
            statements = explainer.choice(
                question.element, question.end, question.emergency, frozenset(question.through)
            )
        elif question.cancel:
            statements = explainer.cancellation(question.element)
        else:
            statements = explainer.element(question.element)
        return {
            "element": question.element,
            "statements": [
                self._cited(text, article)
                | {
                    "reasons": [
                        self._cited(each.text, each.article) | {"rule": each.rule} for each in reasons
                    ]
                }
                for text, article, reasons in statements
            ],
        }

    def _cited(self, text: str, article: str) -> Json:
        return {
            "text": translate(text, self._language),
            "article": translate(citation(article), self._language),
        }
