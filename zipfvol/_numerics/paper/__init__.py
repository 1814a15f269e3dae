"""In: a `Sample` or its bins. Out: a `ZipfLaw`, fitted as Lillo and Ruggieri do, and its tests.

law, power_sums                      the law and its totals
tails, cutoff                        the search for the cut-off
continuous_fits, binned_fits         the four fits
least_squares                        the one adapter to lmfit
goodness, shape_score                how well a law fits
"""
