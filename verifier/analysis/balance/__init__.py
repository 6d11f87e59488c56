"""Balanced and partially balanced block designs."""
