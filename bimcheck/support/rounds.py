"""Runs many tasks in step, so that the questions which they ask are answered together.

A task is plain code that calls `ask`. If the answer is not known yet, the task is broken off, and
run again from its start in the next round. So it must change nothing before its last question.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Generic, TypeVar

Question = TypeVar("Question", bound=Hashable)
Answer = TypeVar("Answer")
Result = TypeVar("Result")

# A task is given the function by which it asks.
Task = Callable[[Callable[[Question], Answer]], Result]


class Waiting(BaseException, Generic[Question]):
    """Breaks a task off. It is no `Exception`, so that a task cannot catch it by accident."""

    def __init__(self, question: Question) -> None:
        self.question = question


def attempt(
    task: Task[Question, Answer, Result], answers: Mapping[Question, Answer]
) -> Result | Waiting[Question]:
    """A task's result from the answers so far, or else the first question that they leave open."""

    def ask(question: Question) -> Answer:
        if question not in answers:
            raise Waiting(question)
        return answers[question]

    try:
        return task(ask)
    except Waiting as waiting:
        return waiting.with_traceback(None)


def in_rounds(
    tasks: Sequence[Task[Question, Answer, Result]],
    answer_all: Callable[[list[tuple[int, Question]]], Sequence[Answer]],
) -> list[Result]:
    """Each task's result. `answer_all` is given questions, each with the number of its task."""
    running: dict[int, dict[Question, Answer]] = {number: {} for number in range(len(tasks))}
    results: dict[int, Result] = {}
    while running:
        questions: list[tuple[int, Question]] = []
        for number, answers in list(running.items()):
            outcome = attempt(tasks[number], answers)
            if isinstance(outcome, Waiting):
                questions.append((number, outcome.question))
            else:
                results[number] = outcome
                del running[number]
        if questions:
            for (number, question), answer in zip(questions, answer_all(questions), strict=True):
                running[number][question] = answer
    return [results[number] for number in range(len(tasks))]


def sparing_the_rest(
    work: Callable[[Sequence[Question]], list[Answer]], items: Sequence[Question]
) -> list[Answer | Exception]:
    """What `work` makes of each item, or the error that the item raises.

    A batch that raises is halved, until the item at fault stands alone.
    """
    try:
        return list(work(items))
    except MemoryError:
        # It is no fault of one item, and the next would fare no better.
        raise
    except Exception as error:
        if len(items) < 2:
            return [error]
    half = len(items) // 2
    return sparing_the_rest(work, items[:half]) + sparing_the_rest(work, items[half:])
