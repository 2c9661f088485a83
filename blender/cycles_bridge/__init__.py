"""The bridge to Cycles: renders ivyray's scenes there, and holds the two renderers against each other.

`scene` and `materials` build a Blender scene from what `ivyray export` prints, so that ivyray alone reads scene files.
`run` starts either renderer. `race` and `compare` are the work of the commands with those names.
"""
