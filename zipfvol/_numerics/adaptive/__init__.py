"""The model behind AdaptiveZipf. docs/methods.md explains it.

Arrays here run from high volume to low, and depth is minus the log of volume.
"""
