"""Finds the cells, headers and tables in a survey file, whatever program or person wrote it."""
