"""The zipfvol command: presentation only."""
