"""Converts Everest's well-trajectory configurations into studies."""

from trustwell.study.importers.everest.experiment import import_experiment

__all__ = ["import_experiment"]
