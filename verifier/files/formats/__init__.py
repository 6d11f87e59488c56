"""From a file, a frame or an array to a table of text with a run on each row."""
