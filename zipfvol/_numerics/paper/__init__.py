"""In: a `Sample` or its bins. Out: a fitted `Law`, such as Lillo and Ruggieri's, and its tests.

law, power_sums                      the Zipf law and its totals
tails, cutoff                        the search for the cut-off
continuous_fits, binned_fits         the paper's four fits
bending_laws, smooth_sums            the two laws that bend, and their totals
rank_curve, bending_fits             their fit
least_squares                        the one adapter to lmfit
goodness, shape_score                how well a law fits
"""
