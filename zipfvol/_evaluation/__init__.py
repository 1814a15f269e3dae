"""Simulation, backtest and diagnostics."""
