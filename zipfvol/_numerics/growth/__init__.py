"""In: the Population of a part of a log. Out: that of the whole. See docs/methods/logs.md.

cells        the grid of counts on which a log's items are held
prior        what histograms of whole logs look like
mixture      the whole's histogram, fitted to the small counts of a sample
even         the same where all items have about one count
turnover     the items that come in one period and never again
extension    from draws of a part to draws of the whole
growing      the same from one Population to another

Arrays here run from low counts to high. Draws have the shape (2, cells, draws): the number of items
in each cell, and their volume.
"""
