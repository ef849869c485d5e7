"""Whether this machine can show the window. Importing these imports no Qt."""
