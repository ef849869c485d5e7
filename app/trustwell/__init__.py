"""Well placement by trust-region optimization."""
