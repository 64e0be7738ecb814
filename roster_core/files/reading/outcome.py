"""The outcome of reading one file beside a plan, for a page that shows it and asks about it."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from roster_core.domain.errors import Fault, InputError
from roster_core.files.reading.account.questions import Question
from roster_core.files.reading.account.settle import Account
from roster_core.files.reading.layout.find_layout import Layout

Loaded = TypeVar("Loaded")


@dataclass(frozen=True)
class Outcome(Generic[Loaded]):
    """What was `loaded`, or else the faults that prevent it. The rest is as in `plans.Reading`."""

    loaded: Loaded | None
    notes: tuple[str, ...]
    layouts: tuple[Layout, ...]
    account: Account

    @property
    def faults(self) -> tuple[Fault, ...]:
        return self.account.faults

    @property
    def questions(self) -> tuple[Question, ...]:
        return self.account.questions

    def loaded_or_error(self) -> Loaded:
        if self.loaded is None:
            raise InputError(self.faults)
        return self.loaded
