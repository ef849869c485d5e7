"""The forms at the left, which edit the study."""
