"""Thin scikit-learn classes over the numerics."""
