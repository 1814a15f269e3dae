"""Run origins, gaps or growth to derive constants. The other modules are their fits."""
