"""Benchmarks that measure on real data that a clone lacks. They derive no constant."""
