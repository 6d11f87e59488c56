"""The plan commands. A command parses, calls and renders; slow imports wait inside it."""
