"""Public holidays by country and region, from the `holidays` library."""

import re
from datetime import date
from functools import cache

from roster_core.domain.errors import InputError


@cache
def countries() -> dict[str, str]:
    """Each country's name, by its ISO code."""
    from holidays.registry import COUNTRIES

    names = {
        code: re.sub("(?<=[a-z])(?=[A-Z])", " ", name) for name, code, *_ in COUNTRIES.values()
    }
    return dict(sorted(names.items(), key=lambda pair: pair[1]))


def regions(country: str) -> dict[str, str]:
    import holidays

    known = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(known.subdivisions_aliases.items())}
    return {code: names.get(code, code) for code in known.subdivisions}


def public_holidays(country: str, region: str | None, first: date, last: date) -> dict[date, str]:
    """Each holiday's name by its date."""
    import holidays

    try:
        found = holidays.country_holidays(
            country, region, range(first.year, last.year + 1), language="en_US"
        )
    except NotImplementedError as error:
        raise InputError(f"no public holidays are known there: {error}") from None
    return {when: name for when, name in sorted(found.items()) if first <= when <= last}
