"""Run each benchmark from the top of the checkout: python -m benchmarks.NAME --help.

this folder   measures, and needs nothing but a clone
with_data/    measures, on real data that a clone lacks
derive/       derives the default's constants from such data, and scores them on held-out cases
support/      the cases, scores and tables that those share; nothing here is run by itself
"""
