"""The SCHEDULE section as wells, connections and controls over time."""
