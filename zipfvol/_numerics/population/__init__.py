"""In: a `Population`, which a fit gives. Out: every figure of the default estimator.

population      the listed items and draws of the others, at any threshold
scale, listed   how a threshold is read, and what the list itself holds
concentration   how many items hold a share of the volume
groups, overlap a Population for each group
labelling       whether the groups' labels stop below some volume
values          the sum of volume times price
raking          the groups' estimates, made to add up
variates        the random numbers behind all draws

Arrays here run from high volume to low. A Population takes thresholds and gives figures in the unit
of the input, and holds its arrays in the list's own unit, where it has one.
"""
