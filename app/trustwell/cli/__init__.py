"""The command line."""

from trustwell.cli.entry import main

__all__ = ["main"]
