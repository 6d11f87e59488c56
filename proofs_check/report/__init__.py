"""The ledger rendered for the terminal, the manual, the browser and the author."""
