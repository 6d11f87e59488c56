"""Writing plans and reports, and never over results."""
