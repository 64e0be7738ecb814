"""Opening files: from bytes to sheets of text, within limits on their size.

Start with `read_sheets` in `files.py`, which unpacks folders and zips and chooses a reader:
`text.py` for CSV, `excel.py` or `ods.py`. `sheets.py` defines the `Sheet` that they all return.
`damage.py` turns a library's failure on a workbook into a refusal.
`tods.py` and `tods_calendar.py` turn the sheets of a transit feed into duties.
"""
