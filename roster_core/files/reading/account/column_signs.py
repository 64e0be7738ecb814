"""Whether an unread column adds real data to the rows of a table or a grid."""

from collections import Counter
from collections.abc import Sequence

from roster_core.files import schema, vocabulary
from roster_core.files.reading.account.ledger import Ledger
from roster_core.files.reading.account.signs import Sign, Signs, name_key
from roster_core.files.reading.columns import match_headings
from roster_core.files.reading.formats.sheets import Sheet
from roster_core.files.reading.layout.find_layout import Layout


def sign_of_column(
    sheet: Sheet,
    layout: Layout,
    heading: str,
    index: int,
    numbers: Sequence[int],
    ledger: Ledger,
    signs: Signs,
) -> Sign | None:
    """The kind of data that an unread column adds to the rows that were read, if any.

    A cell adds nothing if its row has the same in a cell that was read.
    """
    if vocabulary.mentions("paperwork", match_headings.spaced(heading)):
        ledger.explain(sheet, numbers, "office records, such as who approved it and when", [index])
        return None
    if match_headings.is_staff_number(heading) and "driver" in layout.targets:
        ledger.explain(sheet, numbers, "staff numbers, beside the names that were read", [index])
        return None
    found = Counter[Sign]()
    for number in numbers:
        row = sheet.rows[number]
        sign = signs.of(row[index])
        # A heading such as `Holiday` only says what stands under it.
        is_stray = sign is Sign.DRIVER or (sign is Sign.DATE and not layout.is_grid)
        if sign and (number not in layout.heading_rows or is_stray):
            unread = set(ledger.left_over(sheet, number))
            read = [text for column, text in enumerate(row) if text and column not in unread]
            if not _repeats(row[index], sign, [*read, *layout.defaults.values()], signs):
                found[sign] += 1
    texts = [sheet.rows[number][index] for number in numbers if number not in layout.heading_rows]
    for sign, count in found.most_common():
        # Among many letters or numbers, some equal a code or a name by chance.
        by_chance = all(
            len(text) == 1 or text.isdecimal() for text in texts if signs.of(text) is sign
        )
        least = 0.9 if by_chance and sign is not Sign.DATE else 0.3 if sign is Sign.DUTY else 0
        if count >= least * len(texts) and _may_matter(sign, layout, heading, texts):
            return sign
    return None


def _repeats(text: str, sign: Sign, read: Sequence[str], signs: Signs) -> bool:
    if sign is Sign.DRIVER:
        name, *others = (signs.names_by_id.get(cell, cell) for cell in (text, *read))
        return set(name_key(name).split()) <= set(name_key(" ".join(others)).split())
    if sign is Sign.ABSENCE:
        return schema.REQUEST.read(text) in map(schema.REQUEST.read, read)
    return text in read


def _may_matter(sign: Sign, layout: Layout, heading: str, texts: Sequence[str]) -> bool:
    """Whether a column with this kind of data could change what the layout's table says."""
    if sign is Sign.DATE:
        # Beside a row's own dates, its week, the day of return or that of the request add nothing.
        words = match_headings.spaced(heading)
        is_return = vocabulary.mentions("returning", words) and "until" in layout.targets
        is_other = vocabulary.mentions("weeks", words) or vocabulary.mentions("asking", words)
        return layout.is_grid or "date" not in layout.targets or not (is_return or is_other)
    if sign is Sign.ABSENCE and layout.table is schema.DUTIES:
        return any(schema.REQUEST.read(text) in ("leave", "unpaid", "sick") for text in texts)
    if sign is Sign.CLOCK:
        # `duty_columns.py` judges a duty's further times, and elsewhere the plan has the duty's.
        return layout.table is schema.REQUESTS and "start" not in layout.targets
    return not (sign is Sign.ABSENCE and layout.table is schema.HOLIDAYS)
