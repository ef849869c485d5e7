"""What is said and drawn about a run, without Qt: the window and the HTML page share it."""
