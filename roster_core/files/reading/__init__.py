"""Files as depots keep them. The steps, in order:

    open_*        bytes → sheets of text
    find_*        a sheet → its blocks, each with a table, a heading row and titles
    name_*        each column → what it holds, by its heading and its values
    check_skipped a question for whatever is passed over and might matter
    take_rows     rows of the plan's tables, with `join_pieces` for a duty in parts

`plans`, `rosters` and `history` run those steps for one kind of file each.
"""
