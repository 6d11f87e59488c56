"""The language of theorems: its tree, its parser, its plain evaluator and its printers."""
