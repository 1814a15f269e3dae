"""In: the `Entries` of each file. Out: one `Entries`, with each item once."""
