"""Each of the reader's questions beside its possible answers, and the answers given so far."""

from collections.abc import Sequence
from html import escape

import streamlit as st

from roster_core.dashboard.components.uploads.given_answers import answers_in, taken_back
from roster_core.dashboard.components.uploads.review import Read, Review
from roster_core.dashboard.components.widgets import literal
from roster_core.domain.formatting import count, listing
from roster_core.files.reading.account.questions import Answer, Question
from roster_core.files.text import clean

MOST_QUESTIONS, MOST_BUTTONS, MOST_ANSWERS_IN_SIGHT = 12, 3, 4


def ask(upload: Review[Read], questions: Sequence[Question], first: int = 1) -> None:
    """Draw the first questions, numbered from `first` as the sheet's cells are."""
    for number, question in enumerate(questions[:MOST_QUESTIONS], first):
        with st.container(key=f"card-question-{upload.kind}-{number}"):
            words, answers = st.columns([3, 2], vertical_alignment="center")
            words.html(_question_html(number, question))
            with answers, st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
                _offer_answers(upload, question, number)
    if (waiting := len(questions) - MOST_QUESTIONS) > 0:
        st.caption(f"After these: {count(waiting, 'more question')}.")


def _question_html(number: int, question: Question) -> str:
    rows, where = question.rows, question.sheet
    if rows and question.topic in ("row", "code"):
        where += f", {'rows' if len(rows) > 1 else 'row'} {listing(map(str, rows), 6)}"
        if len(rows) > 1:
            where += ". One answer serves them all."
    sentence = question.message[:1].upper() + question.message[1:]
    return (
        f'<p class="turnus-question"><b class="turnus-badge">{number}</b>'
        f"<span>{escape(sentence)}<small>{escape(where)}</small></span></p>"
    )


def _offer_answers(upload: Review[Read], question: Question, number: int) -> None:
    """A few answers are buttons, many are a list, and one that must be typed is a field."""

    def give(answer: Answer, typed: str = "") -> None:
        # The sheet on show is then that of the next question, or this one after the last.
        upload.sheet_shown, upload.sheet_answered = "", question.sheet
        upload.answer(answer, typed)

    def give_typed(answer: Answer, key: str) -> None:
        if typed := clean(st.session_state[key]):
            give(answer, typed)

    def give_chosen(key: str) -> None:
        if (index := st.session_state[key]) is not None:
            give(ready[index])

    ready = [answer for answer in question.answers if not answer.example]
    if len(ready) > MOST_BUTTONS:
        key = upload.key("answer", number)
        st.selectbox(
            f"Answer to question {number}",
            range(len(ready)),
            None,
            lambda index: ready[index].label,
            key,
            on_change=give_chosen,
            args=(key,),
            placeholder="Choose an answer",
            label_visibility="collapsed",
        )
    for index, answer in enumerate(question.answers):
        key = upload.key("answer", number, index)
        if answer.example:
            st.text_input(
                literal(answer.label),
                key=key,
                on_change=give_typed,
                args=(answer, key),
                placeholder=f"Such as {answer.example}",
            )
        elif len(ready) <= MOST_BUTTONS:
            st.button(literal(answer.label), key, on_click=give, args=(answer,))


def show_given(upload: Review[Read]) -> None:
    """List the answers in force, also those saved from an earlier file, each with its way back."""
    names = [account.sheet.name for account in upload.reading.account.sheets]
    if not (given := answers_in(upload.options, names)):
        return
    title = "Your answers" if upload.changes else "Your earlier answers"
    is_short = len(given) <= MOST_ANSWERS_IN_SIGHT
    with st.expander(f"{title} ({len(given)})", is_short), st.container(gap="xxsmall"):
        for number, answer in enumerate(given):
            with st.container(horizontal=True, vertical_alignment="center", gap="small"):
                st.text(answer.label)
                st.button(
                    "Take back",
                    upload.key("take-back", number),
                    on_click=upload.set_options,
                    args=(taken_back(upload.options, answer),),
                    type="tertiary",
                    icon=":material/undo:",
                )
