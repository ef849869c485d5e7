"""Drives a search: the runner, its events, verification, storage, workers and sweeps."""
