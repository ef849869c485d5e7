"""Grid geometry, cell properties, units, well paths and connection factors."""
