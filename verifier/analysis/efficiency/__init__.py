"""How well a plan estimates, and how well any plan of its size could."""
