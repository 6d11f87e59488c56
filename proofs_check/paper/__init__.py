"""The claims of S. Bagchi's preprint, restated, with a module for each section."""
