"""The cases, scores and tables that the benchmarks share."""
