"""The estimates of an analysis of variance as text, JSON, frames and a page with plots."""
