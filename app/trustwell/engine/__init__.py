"""The built-in oil–water engine; docs/engine.md states its equations."""
