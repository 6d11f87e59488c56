"""What may be wrong with the way a file was read, and the flags that would mend it."""
