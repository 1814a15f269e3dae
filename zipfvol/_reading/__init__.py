"""From files to one list of volumes. `files.py` runs the first stages, and `read.py` the last.

    cells/    what one cell says: a number, a date or a label
    formats/  bytes to grids of cells
    schema/   a grid's header, its source, and each column's role
    rows/     a grid's rows to entries, with a reason for each row that is no item
    merging/  the entries of all files to one list with each item once

A stage imports only those above it.
"""
