"""The map, the section and the 3D view."""
