"""In: a path, a stream or a data frame, and `Hints`. Out: a `Grid` of cells for each table in it.

`containers.Tables` is the way in. No format knows a column's name: where one must choose among
separators, code pages or lists of records, it asks the hints which looks most like a header.
"""
