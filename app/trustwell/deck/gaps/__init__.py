"""What OPM Flow passes over or gets wrong in a deck, and the rewrites that mend it."""
