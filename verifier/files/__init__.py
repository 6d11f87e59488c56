"""Reading plans as people have them, and writing them.

`formats` makes a table of text from a source. `roles` says what each column is, and codes the plan.
`advice` compares that with the design that the structure of the table points to, and tries what it advises.
`reading` joins the three. `writing` is the way back.
"""
