"""Claims, verdicts, claim files and the runner that decides them."""
