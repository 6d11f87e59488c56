"""Plans that are built outright: regular fractions, lattices, and mixtures that meet the bound."""
