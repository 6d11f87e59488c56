"""Reading plans as people have them, and writing them.

A source becomes a grid of text (`sources`), the grid a table with a run on each row (`layouts`),
the table's columns get their roles (`roles`), and their cells become levels or numbers (`cells`).
"""
