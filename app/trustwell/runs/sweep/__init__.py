"""One study run with several settings and starts, to compare how they converge."""
