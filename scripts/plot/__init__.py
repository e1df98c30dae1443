"""lzhide-plot: figures from the CSV that `lzhide sweep` and `lzhide profile` write.

The work flows one way: sheet -> table -> plan -> points -> figure -> output.
Only `figure`, `charts` and `style` import matplotlib, and only `cli` prints or exits.
"""
