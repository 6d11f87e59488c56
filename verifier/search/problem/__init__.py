"""What is asked for: the model, the demands, where the runs come from, and the symmetries that fit."""
