"""Offering a way out of each fault in a row's values, without editing the file."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from roster_core.domain.errors import Fault
from roster_core.domain.formatting import count
from roster_core.files.reading.account.questions import Answer, Question, about_rows, place_in
from roster_core.files.reading.options import AS, SKIP, scoped
from roster_core.files.reading.rows.extract import Extract

# With more wrong texts than this on a sheet, a column is misread, and retyping them is no help.
MOST_TEXTS_TO_RETYPE = 10


def ways_out_of(faults: Sequence[Fault], extract: Extract) -> Iterator[Question]:
    """Yield questions that offer to skip faulty rows, or to retype a text that a fault quotes."""
    by_label = defaultdict[str, dict[int, str]](dict)
    for fault in faults:
        sheet = extract.sheets.get(fault.table)
        if sheet and fault.row in sheet.rows and not isinstance(fault, Question):
            quoted = (
                text for text in sheet.rows[fault.row] if text and f"'{text}'" in fault.message
            )
            texts = by_label[fault.table]
            texts[fault.row] = texts.get(fault.row) or next(quoted, "")
    for label, texts in by_label.items():
        sheet, by_text = extract.sheets[label], defaultdict[str, list[int]](list)
        are_few = len(set(texts.values())) <= MOST_TEXTS_TO_RETYPE
        for number, text in texts.items():
            by_text[text if are_few else ""].append(number)
        for text, numbers in by_text.items():
            message = (
                f"{count(len(numbers), 'row')} cannot be read; correct such rows, or skip them"
            )
            question = about_rows(sheet, numbers, message, label, choices={SKIP: "Skip"})
            if text:
                places = (place_in(sheet, [n], [sheet.rows[n].index(text)]) for n in numbers)
                retyped = Answer("Read it as", "codes", scoped(sheet, text), AS, text)
                question = replace(
                    question,
                    message=f"'{text}' cannot be read; type what it means, or skip such rows",
                    places=tuple(places),
                    answers=(*question.answers, retyped),
                    subject=text,
                )
            yield question
