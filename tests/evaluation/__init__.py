"""Simulation, backtest, benchmark and diagnosis."""
