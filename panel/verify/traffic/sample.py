"""One job of random operation: a few short runs, each from a fresh station. A finding is cut down."""

from dataclasses import dataclass
from math import ceil
from random import Random

from panel.scenario.script import format_seconds
from panel.scenario.steps import parse_duration
from panel.verify.buttons import taking_over
from panel.verify.job import Result
from panel.verify.subject import LayoutSubject
from panel.verify.traffic.operator import FAULTY, ROUGH, SOUND, Operator
from panel.verify.traffic.run import REST, Run
from state_machines.texts import Text, say

STEPS_A_JOB = 1000
_STEPS_A_RUN = 250
_REGIMES = (SOUND, FAULTY, SOUND, ROUGH)


@dataclass(frozen=True)
class SampleJob:
    subject: LayoutSubject
    seed: int
    number: int
    steps: int

    @property
    def title(self) -> Text:
        return say("random operation, seed {seed}, part {number}", seed=self.seed, number=self.number + 1)

    def run(self) -> Result:
        moves = 0
        for number in range(ceil(self.steps / _STEPS_A_RUN)):
            result = self.play(number)
            moves = result.moves = moves + result.moves
            if result.breach:
                break
        return result

    def play(self, number: int) -> Result:
        """One of its runs."""
        run, chance = Run(self.subject), Random(f"{self.seed} {self.number} {number}")
        operator = Operator(run, self.subject.plan, chance, _REGIMES[number % len(_REGIMES)])
        while len(run.steps) < min(_STEPS_A_RUN, self.steps - number * _STEPS_A_RUN) and not run.breach:
            run.play(operator.next_steps())
        moves = len(run.steps)
        _tidy_up(run, operator)
        if not run.breach:
            return Result(moves=moves)
        shortest = _cut_down(self.subject, run)
        return Result(0, moves, shortest.breach, [*taking_over(run.scene.layout.workings), *shortest.steps])


def sample_jobs(subject: LayoutSubject, seed: int, steps: int) -> list[SampleJob]:
    starts = range(0, steps if subject.plan.routes else 0, STEPS_A_JOB)
    return [SampleJob(subject, seed, n, min(STEPS_A_JOB, steps - done)) for n, done in enumerate(starts)]


def _tidy_up(run: Run, operator: Operator) -> None:
    run.tidied_from = len(run.steps)
    for steps in operator.tidying():
        run.play(steps)
    run.judge_rest()


def _cut_down(subject: LayoutSubject, found: Run) -> Run:
    """Leaves out ever smaller stretches of steps, for as long as the same check still fails."""
    assert found.breach
    check = found.breach.check

    def played(run: Run) -> list[str]:
        return _with_waits_joined(run.steps[: run.tidied_from] if check == REST else run.steps)

    def replayed(steps: list[str]) -> Run | None:
        run = Run(subject)
        run.play(steps)
        if check == REST:
            _tidy_up(run, Operator(run, subject.plan, Random(0), SOUND))
        else:
            run.play(["wait 3min"])
        return run if run.breach and run.breach.check == check else None

    steps, size = played(found), len(found.steps) // 2
    while size:
        before, start = len(steps), 0
        while start < len(steps):
            shorter = replayed(steps[:start] + steps[start + size :])
            if shorter and len(played(shorter)) < len(steps):
                found, steps = shorter, played(shorter)
            else:
                start += size
        size = size // 2 if size > 1 or len(steps) == before else 1
    return (check != REST and replayed(steps)) or found


def _with_waits_joined(steps: list[str]) -> list[str]:
    joined: list[str] = []
    for step in steps:
        if step.startswith("wait ") and joined and joined[-1].startswith("wait "):
            total = sum(parse_duration(each.removeprefix("wait ")) for each in (joined.pop(), step))
            joined.append(f"wait {format_seconds(total)}")
        else:
            joined.append(step)
    return joined
