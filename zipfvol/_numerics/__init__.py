"""Plain functions on arrays. Nothing here prints, warns or touches a file.

Each folder imports only those above it, and a test checks that.

sample, evidence, target
              a list, what its file shows beside the volumes, and the two figures that are asked
scaling       the error of a factor that made relative volumes absolute
rounding/     a list's unit and bins
paper/        the Zipf law and the paper's fits
population/   all items, listed or not, and every figure that is read from them
adaptive/     from a list to a Population
growth/       from a Population to that of a longer log
recapture/    from several lists to their union, and each item's chance of being in it
"""
