"""The events in drivers' calendars, before they are written in any format."""

import uuid
from datetime import date, datetime
from typing import NamedTuple

from roster_core.domain.plan.duties import Duty


class CalendarEvent(NamedTuple):
    """A duty or a day of training that a driver has, or had until it was `cancelled`.

    The roster was issued at the moment `made`, and `edition` orders those of the same second.
    With no `time_zone`, the duty's times are local to whoever opens the calendar.
    """

    uid: str
    day: date
    duty: Duty
    cancelled: bool
    time_zone: str
    made: datetime
    edition: int
    is_training: bool = False
    # Whether it is work on another duty than the driver's own, such as one that was left early.
    is_taken_over: bool = False

    @property
    def slot(self) -> tuple[date, bool, str]:
        """A date has one event for a duty, one for training, and one for each duty taken over."""
        return self.day, self.is_training, self.duty.name if self.is_taken_over else ""

    @property
    def summary(self) -> str:
        """Outlook ignores an event's status, so a cancellation is also said in words."""
        title = "Training" if self.is_training else self.duty.name
        title = f"{title} (taken over)" if self.is_taken_over else title
        return f"Cancelled: {title}" if self.cancelled else title


def event_id(depot: str, driver: str, day: date) -> str:
    """The same in every revision, so that importing a repair replaces the event."""
    namespace = uuid.uuid5(uuid.NAMESPACE_OID, depot) if depot else uuid.NAMESPACE_OID
    return str(uuid.uuid5(namespace, f"turnus/{driver}/{day}"))


def training_id(depot: str, driver: str, day: date) -> str:
    """Training has a UID of its own, so that a duty that it displaces can be cancelled."""
    return str(uuid.uuid5(uuid.UUID(event_id(depot, driver, day)), "training"))


def taken_over_id(driver: str, day: date, duty: str) -> str:
    """Work on a colleague's duty has a UID of its own, since the driver may have a duty too."""
    return str(uuid.uuid5(uuid.UUID(event_id("", driver, day)), f"taken over/{duty}"))
