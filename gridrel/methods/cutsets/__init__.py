"""The cut-set method: one failure, a failure with a stuck switch, and two overlapping failures."""
