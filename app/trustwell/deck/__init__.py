"""Reading, editing and writing ECLIPSE-format text."""
