"""From the counts of part of a log to those of the whole. docs/methods.md explains it.

cells        the grid of counts on which a log's items are held
prior        what histograms of whole logs look like
mixture      the whole's histogram, fitted to the small counts of a sample
turnover     the items that come in one period and never again
extension    from draws of a part to draws of the whole
whole        those draws at any threshold, also by group

Arrays here run from low counts to high. Draws have the shape (2, cells, draws): the number of items
in each cell, and their volume.
"""
