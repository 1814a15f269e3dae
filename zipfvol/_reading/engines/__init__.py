"""A lazy frame, counted where it lies. A histogram comes back, with one name for each of its rows.

spelling     the rule for one item's spellings, as an engine's expressions
counting     the queries
doubts       signs that a counted list has totals, and has to be read row by row
keywords     the items' names, which are fetched only when they are used
reading      which frames it suits, and its result as a file that was read
"""
