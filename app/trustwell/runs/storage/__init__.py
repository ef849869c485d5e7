"""The stored run: its folder, its manifest and the database of its events."""
