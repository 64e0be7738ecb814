"""Taking in a manager's files: plans, staff lists, rosters, actual times and histories alike.

A page calls these in order, and draws its own button between the last two:

    sources.ask_for_files       the uploader, and cells pasted from a spreadsheet
    review.review               reads them with the answers so far
    preview.preview             the questions, the answers given, and the sheet in colours
    corrections.corrections     the form that says by hand what a sheet, column, row or code is

`questions.py`, `given_answers.py` and `sheet_table.py` draw the parts of the preview, and
`sheet_form.py` most of the form.
"""
