"""Converts other programs' files into studies."""
