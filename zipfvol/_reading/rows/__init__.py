"""In: a grid and its layout. Out: `Entries`, one for each row that is an item.

`listing.py` reads a counted list and `tallying.py` a raw log. Only `totals.py` decides that a
row is a total; `stated_totals.py` says what such rows tell of the items that are not listed.
"""
