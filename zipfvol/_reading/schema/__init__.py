"""In: the grids of one file, and the user's options. Out: the list's grid and its `Layout`.

`choosing.py` picks the grid, `header.py` finds its header, and `layout.py` gives each column a
`Role`. Whatever is known of a tool or a language is in `sources.py` and `names.py`.
"""
