"""An upload while the manager checks it: its files, the answers so far, and how it was read."""

import hashlib
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

import streamlit as st

from roster_core.dashboard.components.uploads.given_answers import answers_in
from roster_core.dashboard.components.uploads.sources import Kind
from roster_core.dashboard.server import access
from roster_core.dashboard.server.hosting import store
from roster_core.domain.errors import Fault, InputError
from roster_core.files.reading.account.questions import Answer
from roster_core.files.reading.account.settle import Account
from roster_core.files.reading.formats.files import File
from roster_core.files.reading.layout.find_layout import Layout
from roster_core.files.reading.options import ReadOptions
from roster_core.files.reading.saved_answers import answers_to_save, options_from_saved
from roster_core.store.errors import StoreError


class AnyReading(Protocol):
    """What the results of all the readers have in common."""

    @property
    def faults(self) -> Sequence[Fault]: ...
    @property
    def layouts(self) -> Sequence[Layout]: ...
    @property
    def account(self) -> Account: ...


Read = TypeVar("Read", bound=AnyReading)


@dataclass
class Review(Generic[Read]):
    """An upload that the manager is checking, kept in the session between page views.

    `batch` identifies the files. `first` is the layout that was found before any answer. `options`
    holds the answers, and `reading` their result. `basis` is what that reading depended on, which
    tells when it is out of date.
    """

    kind: Kind
    batch: str
    first: Sequence[Layout]
    options: ReadOptions
    reading: Read
    basis: Hashable
    # The name of the sheet that the manager chose to look at, or is correcting.
    sheet_shown: str = ""
    # The name of the sheet whose question was answered last.
    sheet_answered: str = ""
    # Counts the changes of the options. Widgets have it in their keys, and so start afresh.
    changes: int = 0
    # Why the latest answer was not taken.
    refusal: str = ""

    def key(self, *parts: object) -> str:
        return "-".join(map(str, (self.kind, self.batch, self.changes, *parts)))

    def set_options(self, options: ReadOptions) -> None:
        self.options, self.refusal = options, ""
        self.changes += 1

    def answer(self, answer: Answer, typed: str = "") -> None:
        try:
            self.set_options(answer.applied_to(self.options, typed))
        except InputError as error:
            self.refusal = str(error)

    def remember(self) -> None:
        """Save the answers, for the next file that has the same headings."""
        if self.options == ReadOptions() and not self.changes:
            return
        # A store that is down must not keep the file from loading.
        with suppress(StoreError):
            for headings, text in answers_to_save(self.first, self.kind, self.options).items():
                store().remember_layout(access.owner(), headings, text)


def review(
    kind: Kind, files: Sequence[File], basis: Hashable, read: Callable[[ReadOptions], Read]
) -> Review[Read]:
    """Return the session's review of an upload, and call `read` only if it is out of date.

    New files start with the answers that were saved for their headings. They are read again when
    the answers change, or `basis`, which is whatever else `read` depends on.
    """
    digests = [(name, hashlib.sha256(data).hexdigest()) for name, data in files]
    batch = hashlib.sha256(ascii(digests).encode()).hexdigest()[:12]
    upload: Review[Read] | None = st.session_state.get(f"review-{kind}")
    if upload is None or upload.batch != batch:
        first, options = read(ReadOptions()), ReadOptions()
        with suppress(StoreError):
            options = options_from_saved(first.layouts, kind, store().layouts_of(access.owner()))
        for answer in _answers_that_still_hold(upload, first) if upload else ():
            options = answer.applied_to(options)
        upload = st.session_state[f"review-{kind}"] = Review(
            kind, batch, first.layouts, options, first, (basis, ReadOptions())
        )
    if upload.basis != (basis, upload.options):
        upload.reading = read(upload.options)
        upload.basis = (basis, upload.options)
    return upload


def _answers_that_still_hold(before: Review[Read], reading: Read) -> list[Answer]:
    """After a file was added or removed, the answers about the sheets that are still the same."""
    sheets = [account.sheet for account in reading.account.sheets]
    names = [old.sheet.name for old in before.reading.account.sheets if old.sheet in sheets]
    return [
        answer
        for answer in answers_in(before.options)
        if any(f"{answer.key}:".startswith(f"{name}:") for name in names)
    ]
