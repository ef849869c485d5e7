"""All flow numerics; docs/engine.md states the equations."""
