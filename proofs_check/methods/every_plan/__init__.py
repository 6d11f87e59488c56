"""Deciding a statement for every m and every plan, by reducing it to linear arithmetic."""
