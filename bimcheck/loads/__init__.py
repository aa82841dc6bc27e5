"""Load tables, and the forces that their loads put on each anchor.

`table` reads the tables, `assign` gives each embedment its load cases, `combine` factors them, and
`forces` shares each case among the anchors.
"""
