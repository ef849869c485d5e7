"""Reads well surveys, and says how.

`layout` parts a file into cells and tables, and `survey_file` those into wells.
`columns` and `statements` find what a well's table and the text around it say. `lengths`, `datum`,
`origin` and `north` each decide one thing, or ask for it, and `stations` puts the hole together.
"""
