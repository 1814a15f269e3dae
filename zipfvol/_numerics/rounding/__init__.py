"""In: a `Sample`. Out: its unit, and the range of true volumes that each value stands for.

units     the step of which the values are multiples
schemes   the tools' fixed values, and which of them a list has
bins      the ranges
"""
