"""The options that say how to read files, and the option that answers each question."""

import re
import shlex
from argparse import Namespace
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import listing
from roster_core.files.reading.account.questions import Answer, Question
from roster_core.files.reading.options import DUTY, SKIP, ReadOptions
from roster_core.files.text import fold

# The flag for each field of `ReadOptions`.
FLAGS = {
    "columns": "column",
    "tables": "table",
    "days": "days",
    "settings": "set",
    "rows": "row",
    "codes": "code",
    "durations": "durations",
    "dates": "dates",
    "encoding": "encoding",
    "unpaid": "unpaid",
    "jobs": "job",
}
_OF_PAIRS = ("columns", "tables", "days", "settings", "rows", "codes")
MOST_IN_FULL, SHOWN_OF_MANY = 6, 2


def read_options(args: Namespace) -> ReadOptions:
    given: dict[str, Any] = {field: getattr(args, flag) for field, flag in FLAGS.items()}
    given.update({field: dict(given[field]) for field in _OF_PAIRS})
    return ReadOptions(**given)


def fault_lines(faults: Iterable[Fault]) -> Iterator[str]:
    """Yield each fault, and under a question the options that answer it, ready to be copied."""
    for fault in faults:
        yield from str(fault).splitlines()
        if isinstance(fault, Question):
            yield from (f"    {line}" for line in _answer_lines(fault))


def _answer_lines(question: Question) -> Iterator[str]:
    """Of a long run of answers that differ only in their value, the first few stand for all."""

    def kind(answer: Answer) -> tuple[object, ...]:
        form = bool(answer.example), answer.value == SKIP, answer.value.startswith(DUTY)
        return answer.option, answer.key, form

    for _, run in groupby(question.answers, kind):
        answers = list(run)
        shown = len(answers) if len(answers) <= MOST_IN_FULL else SHOWN_OF_MANY
        for answer in answers[:shown]:
            yield f"{option_for(answer)}  ({_remark(answer)})".removesuffix("  ()")
        if others := [answer.value for answer in answers[shown:]]:
            yield f"or in the same way {listing(others, 12)}"


def _remark(answer: Answer) -> str:
    if answer.example:
        return "an example: write your own"
    if answer.replaces:
        return f"in place of {option_for(answer._replace(key=answer.replaces))}"
    # A label that only repeats the value says nothing more.
    return "" if fold(answer.value) in fold(answer.label) else answer.label


def option_for(answer: Answer) -> str:
    """The option as it is typed in a shell, such as `--code "roster.csv:X=rest"`."""
    value = answer.value + answer.example
    text = f"{answer.key}={value}" if answer.key else value
    quoted = shlex.quote(text)
    # Windows knows only double quotes, but within them other shells expand these characters.
    if quoted != text and not re.search(r'["$`\\!]', text):
        quoted = f'"{text}"'
    return f"--{FLAGS[answer.option]}{'=' if text.startswith('-') else ' '}{quoted}"
