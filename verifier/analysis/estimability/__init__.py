"""Which df a plan can estimate, and why it loses the others."""
