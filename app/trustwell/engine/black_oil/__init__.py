"""The fully implicit solver for oil, water and gas."""
