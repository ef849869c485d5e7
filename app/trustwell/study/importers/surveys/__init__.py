"""Reads well surveys: .dev files of ResInsight and Petrel, RMS wells, and plain tables."""
