"""In: a list and its bins. Out: its Population, by AdaptiveZipf. See docs/methods/default.md.

origins      what each kind of source implies; a new origin is one entry there
priors       how each kind of population bends below a list
profile      the list as binned counts
selection, clicks, hypotheses, observation, kalman
             what the list says of the curve at its end
forecast     simulated curves below that
unlisted, gaps, withheld, known_totals, endings
             from those curves to the items that the list lacks
fitting      all those steps, which give a Population and the facts of the fit

Arrays here run from high volume to low, and depth is minus the log of volume. Volumes are in the
list's own unit, where it has one.
"""
