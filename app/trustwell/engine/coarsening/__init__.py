"""Merging cells: far water at any accuracy, and all but the wells' cells for screening."""
