"""Calling the libraries that open workbooks, and refusing a file on which they fail.

They raise all sorts of exceptions for a damaged file, and document few of them. So any exception
is caught here, around the library's call alone: a fault in Turnus's own code is never hidden.
"""

import io
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from roster_core.files.reading.formats.sheets import refusal

DAMAGED = "it cannot be opened as a workbook; it may be damaged or have a password"

Item = TypeVar("Item")


@contextmanager
def library_call(file: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        raise refusal(file, DAMAGED) from error


def library_items(file: str, items: Iterable[Item]) -> Iterator[Item]:
    """Yield what a library reads lazily. What the caller does with each item is not guarded."""
    with library_call(file):
        yield from items


def member_of(file: str, data: bytes, member: str) -> bytes:
    """One part of a workbook that is a zip archive."""
    with library_call(file):
        return zipfile.ZipFile(io.BytesIO(data)).read(member)


def xml_events(file: str, xml: bytes, *events: str) -> Iterator[tuple[str, Any]]:
    """Stream (event, element) pairs from XML, in which entities are refused."""
    from defusedxml.ElementTree import iterparse

    return library_items(file, iterparse(io.BytesIO(xml), events))


def count_in(file: str, element: Any, attribute: str, default: int) -> int:
    """An XML attribute that holds a count or a row's number."""
    text = element.get(attribute, str(default)).strip()
    if not (text.isdecimal() and len(text) < 12):
        raise refusal(file, DAMAGED)
    return int(text)
