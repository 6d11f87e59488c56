"""Plans, their effects and models, incidence matrices and expansion."""
