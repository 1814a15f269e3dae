"""From files to one list of volumes.

    cells/    what one cell says: a number, a date or a label
    formats/  bytes to grids of cells
    schema/   a grid's header, its source, and each column's role
    rows/     a grid's rows to entries, with a reason for each row that is no item
    merging/  the entries of all files to one list with each item once

A stage imports only those above it. `files.py` and `logs.py` take one input through the first
stages, and `read.py` merges the inputs. `filters.py` and `filtering.py` keep a part of them, and
`prices.py` gives each item its price.
"""
