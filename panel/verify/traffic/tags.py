"""Plays one random run twice: as it is, and with a tag on every button. The two must not differ."""

from dataclasses import dataclass
from random import Random

from panel.verify.buttons import taking_over
from panel.verify.job import Result
from panel.verify.subject import LayoutSubject
from panel.verify.traffic.operator import ROUGH, Operator
from panel.verify.traffic.run import Run
from panel.verify.watchers.invariants import Check, wrong_value
from state_machines.elements import Kind, Site
from state_machines.texts import Text, say

LOCKS_NOTHING = Check(None, say("a tag on a button or switch changes nothing else"))


@dataclass(frozen=True)
class TagJob:
    subject: LayoutSubject
    seed: int
    steps: int

    @property
    def title(self) -> Text:
        return say("the same steps with a tag on every button")

    def run(self) -> Result:
        plain, tagged = Run(self.subject), Run(self.subject)
        opening = taking_over(self.subject.plan.layout.workings)
        catalogue = plain.station.catalogue
        buttons = (each.id for each in catalogue.of_kind(Kind.BUTTON) if each.site is Site.DESK)
        tagged.play([f"reminder {name} on" for name in buttons])
        compared = [name for name in catalogue if name != "routes.reminders"]
        operator = Operator(plain, self.subject.plan, Random(f"{self.seed} tags"), ROUGH)
        while len(plain.steps) < self.steps and not plain.breach:
            for step in (each for each in operator.next_steps() if not each.startswith("reminder")):
                plain.play([step])
                tagged.play([step])
                shown, wanted = tagged.scene.values, plain.scene.values
                if name := next((each for each in compared if shown[each] != wanted[each]), None):
                    breach = wrong_value(LOCKS_NOTHING, name, shown[name], wanted[name])
                    return Result(0, len(plain.steps), breach, [*opening, *_with_used_tags(tagged.steps)])
        return Result(0, len(plain.steps), plain.breach, [*opening, *plain.steps] if plain.breach else [])


def _with_used_tags(steps: list[str]) -> list[str]:
    used = {word for step in steps if not step.startswith("reminder") for word in step.split()}
    return [step for step in steps if not step.startswith("reminder") or step.split()[1] in used]
