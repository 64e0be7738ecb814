"""Random damage to a file: to its rows and cells, to the XML inside it, and to its bytes."""

import io
import re
import zipfile

from roster_core.files.writing.formats import zip_bytes

# Cells at the edge of what some parser takes, and words that change how a sheet is understood.
AWKWARD_CELLS = [
    *["", "", "-", "?", "x", "0", "1", "-1", "31", "32", "0.5", "7,5", "1e999", "nan", "inf", "²"],
    *["٣", "9" * 30, "9" * 5000, "100%", "0%", "-5%", "1/0", "n/a", "#REF!", "Err:502", "=A1", '"'],
    *["00:00", "24:00", "47:59", "99:99", "-1:30", "1800:00", "6-14", "0-24", "22:00-06:00"],
    *["06:00-06:00", "06:00-10:00 / 09:00-18:00", "0600-1400", "6am", "12:00 PM", "7.30", "1h"],
    *["0001-01-01", "9999-12-31", "99991231", "2027-02-30", "2028-02-29", "29.2.", "31/12", "1.1."],
    *["02/11/2026", "2027-01-04 06:00:00", "2027-01-04 - 2027-01-01", "4.-8.1.", "46000", "2027"],
    *["January 2027", "December 9999", "February", "Week 53", "Week 0", "Line 0", "Line 2", "Mon"],
    *["Sun", "Mon-Fri", "Fri-Mon", "Saturday", "Total", "Page 1 of 2", "OFF", "R", "AL", "sick"],
    *["leave", "vacant", "Ann Lee", "Lee, Ann (7)", "Ann Lee / Bo Day", "Driver 1", "Early 1"],
    *["driver", "duty", "date", "start", "end", "minutes", "break", "Break start", "Start 2", "id"],
    *["days", "until", "kind", "scenario", "share", "hours", "line", "setting", "weeks", "count"],
    *["first name", "surname", "service_id", "Europe/Nowhere", "Ľubomír", "ß", "İ", "🚌", "(", "*"],
]
_AWKWARD_NUMBERS = [b"0", b"-1", b"1", b"2", b"61", b"1001", b"1e308", b"NaN", b"", b"4294967296"]
_AWKWARD_ATTRIBUTES = [
    *[b't="e"', b't="s"', b't="d"', b't="b"', b'hidden="1"', b'state="hidden"', b's="1"'],
    *[b'table:number-columns-repeated="3"', b'table:number-columns-repeated="-1"'],
    *[b'table:number-rows-repeated="3"', b'table:number-rows-repeated="0"'],
    *[b'table:number-rows-spanned="4"', b'calcext:value-type="error"', b'table:formula="of:=1"'],
]


def mutate_rows(draw, rows):
    """Return the rows with one random change to a cell, a row, a column or their whole shape."""
    width = max(map(len, rows), default=0) or 1
    rows = [[*row, *[""] * (width - len(row))] for row in rows or [[]]]
    # The first rows hold the headings, where a change matters most.
    at = draw.randrange(len(rows) if draw.random() < 0.7 else min(2, len(rows)))
    column, other = draw.randrange(width), draw.randrange(width)
    text = draw.choice(AWKWARD_CELLS if draw.random() < 0.7 else draw.choice(rows))
    match draw.randrange(16):
        case 0:
            del rows[at]
        case 1:
            rows.insert(draw.randint(0, len(rows)), rows[at])
        case 2:
            rows.insert(at, [text] * draw.choice([0, 1, width]))
        case 3:
            rows = draw.choice([rows[:at], rows[at:], rows[: at + 1], [*rows, [], *rows]])
        case 4:
            rows = [row[:column] + row[column + 1 :] for row in rows]
        case 5:
            rows = [[*row[:column], row[other], *row[column:]] for row in rows]
        case 6:
            rows[1:] = [[*row[:column], text, *row[column + 1 :]] for row in rows[1:]]
        case 7:
            rows = [list(cells) for cells in zip(*rows, strict=True)]
        case 8:
            rows = [[*row, "", *row] for row in rows]
        case 9:
            rows[at] = draw.choice([rows[at][:column], rows[at][column:], ["", *rows[at]]])
        case 10:
            rows[at][column] += draw.choice(["", " ", "-", "/"]) + text
        case 11:
            rows = [[*row, draw.choice(AWKWARD_CELLS) if n else text] for n, row in enumerate(rows)]
        case _:
            rows[at][column] = text
    return rows


def mutate_bytes(draw, data):
    """Return the bytes cut off, or with a few of them lost, replaced or repeated."""
    at = draw.randint(0, len(data))
    match draw.randrange(5):
        case 0:
            return data[:at]
        case 1:
            return data[:at] + data[at + draw.randint(1, 40) :]
        case 2:
            return data[:at] + data[max(0, at - draw.randint(1, 40)) :]
        case 3:
            patch = draw.choice([b'"', b"\n", b"\r", b"\0", b";", b"\xff", b"\xff\xff\xff\x7f"])
        case _:
            patch = draw.randbytes(draw.randint(1, 4))
    return data[:at] + patch + data[at + len(patch) :]


def mutate_xml(draw, xml):
    """Return the XML, mostly still well formed, with a number, attribute or element changed."""
    pattern, replacement = draw.choice(
        [
            (rb'(?<=[">A-Z])[0-9.]+(?=["<HM])', draw.choice(_AWKWARD_NUMBERS)),
            (rb' [\w:-]+="[^"]*"', b""),
            (rb"<(c|row|v|si|xf|sheet|text:p|table:table-cell)\b[^>]*?(/>|>.*?</\1>)", b""),
            (rb"<(c|row|sheet|table:table-row|table:table)\b[^>]*?(/>|>.*?</\1>)", rb"\g<0>\g<0>"),
            (
                rb"<(c|row|sheet|table:table-cell|table:table-row)(?=[ >])",
                rb"\g<0> " + draw.choice(_AWKWARD_ATTRIBUTES),
            ),
            (rb"</sheetData>", rb'\g<0><mergeCells><mergeCell ref="A2:B9"/></mergeCells>'),
        ]
    )
    if not (places := list(re.finditer(pattern, xml))):
        return mutate_bytes(draw, xml)
    found = draw.choice(places)
    return xml[: found.start()] + found.expand(replacement) + xml[found.end() :]


def mutate_member(draw, archive):
    """Return a sound zip in which one member is lost, renamed or damaged."""
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        members = {name: opened.read(name) for name in opened.namelist()}
    with_cells = [name for name in members if re.search("sheet|content|[.](csv|txt)", name)]
    name = draw.choice(with_cells if with_cells and draw.random() < 0.7 else list(members))
    chance = draw.random()
    if chance < 0.05 and len(members) > 1:
        del members[name]
    elif chance < 0.1:
        members[draw.choice(["copy/", "copy of "]) + name] = members[name]
    elif chance < 0.8 and members[name].startswith(b"<"):
        members[name] = mutate_xml(draw, members[name])
    else:
        members[name] = mutate_bytes(draw, members[name])
    return zip_bytes(members)
