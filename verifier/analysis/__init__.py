"""What a plan can estimate, how well, and the sums of squares that follow."""
