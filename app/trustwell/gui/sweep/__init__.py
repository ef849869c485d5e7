"""One study run with several settings and starts, side by side."""
