"""Drives optimizer and simulator: events, storage, workers and export."""
