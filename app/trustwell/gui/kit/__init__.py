"""Widgets, forms, theme and timing that every part of the window uses."""
