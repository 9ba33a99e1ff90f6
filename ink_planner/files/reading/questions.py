"""What a file may leave open, and how the user settles it."""

import codecs
from dataclasses import dataclass, field

from ink_planner.core.problems import InputError, Problem

DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
POINT, COMMA = "point", "comma"
RANK, WEIGHT = "rank", "weight"
CHOICES = {"dates": (DAY_FIRST, MONTH_FIRST), "decimal": (POINT, COMMA), "priority": (RANK, WEIGHT)}


@dataclass(frozen=True, slots=True)
class Answers:
    """Each counts only where the file itself does not tell. Empty: not answered."""

    dates: str = ""
    decimal: str = ""
    encoding: str = ""
    priority: str = ""

    def __post_init__(self) -> None:
        for topic, choices in CHOICES.items():
            if (answer := getattr(self, topic)) not in ("", *choices):
                raise InputError(
                    f'"{answer}" is no choice for {topic}. Use {" or ".join(choices)}.'
                )
        try:
            codecs.lookup(self.encoding or "utf-8")
            b"text".decode(self.encoding or "utf-8", "replace")  # some codecs are not for text
        except (LookupError, ValueError):
            cause = f'"{self.encoding}" is not an encoding.'
            raise InputError(Problem(cause, "Use a name like utf-8 or cp1250.")) from None


@dataclass(frozen=True, slots=True)
class Question:
    topic: str  # a field of Answers
    example: str  # a cell that raises it
    readings: dict[str, str]  # what each answer makes of the example
    taken: str = ""  # the answer that was given or assumed


@dataclass
class Findings:
    """What one reading has to tell the user."""

    answers: Answers = field(default_factory=Answers)
    notes: list[Problem] = field(default_factory=list)
    questions: dict[str, Question] = field(default_factory=dict)

    def ask(self, question: Question) -> None:
        """Keep one question per topic: the first, or the first that is still open."""
        earlier = self.questions.get(question.topic)
        if earlier is None or (earlier.taken and not question.taken):
            self.questions[question.topic] = question
