"""What the records of the SCHEDULE section say. No other part knows their items by number."""
