"""What an import asks of the user, and what it tells."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .._errors import Finding, InputError, shown

_MOST_LISTED = 8


@dataclass(frozen=True)
class Question:
    """Something that the file leaves open. `answer` is the one in use: None stops the import."""

    key: str
    text: str
    #: The label of each possible answer.
    choices: Mapping[str, str]
    answer: str | None


@dataclass
class Interview:
    """One attempt at a file, with the user's answers so far by their questions' keys."""

    name: str
    answers: Mapping[str, str] = field(default_factory=dict)
    questions: dict[str, Question] = field(default_factory=dict)
    _notes: dict[str, list[str]] = field(default_factory=dict)

    def ask(self, key: str, text: str, choices: Mapping[str, str], assumed: str | None = None) -> str | None:
        """The user's answer, or else `assumed`."""
        answer = self.answers.get(key, assumed)
        if answer is not None and answer not in choices:
            remedy = f"Use one of: {listed(list(choices), 30)}."
            raise InputError(Finding(key, "This is not one of the choices.", remedy, shown(answer)))
        self.questions.setdefault(key, Question(key, text, choices, answer))
        return answer

    @property
    def unanswered(self) -> list[Question]:
        return [question for question in self.questions.values() if question.answer is None]

    def note(self, text: str, subject: str | None = None) -> None:
        """Says `text` once, followed by all the subjects that it was said of."""
        self._notes.setdefault(text, []).extend([] if subject is None else [subject])

    @property
    def notes(self) -> list[str]:
        return [
            f"{text}: {listed(list(dict.fromkeys(subjects)), 30)}." if subjects else text
            for text, subjects in self._notes.items()
        ]

    def refusal(self, problem: str, remedy: str) -> InputError:
        return InputError(Finding(self.name, problem, remedy))


def listed(names: list[str], most: int = _MOST_LISTED) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
