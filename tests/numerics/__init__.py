"""The law and its sums, the search for the cut-off, and the bins."""
