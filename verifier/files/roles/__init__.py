"""What each column of a table is, and the plan that follows from that."""
