"""Claims about blocked factorial plans, and the evidence that decides them."""
