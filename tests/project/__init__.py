"""What surrounds the code: the order of its layers, the manual and the benchmarks."""
