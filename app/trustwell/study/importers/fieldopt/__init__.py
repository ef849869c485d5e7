"""Converts FieldOpt's JSON drivers into studies."""

from trustwell.study.importers.fieldopt.driver import import_driver

__all__ = ["import_driver"]
