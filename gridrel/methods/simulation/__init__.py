"""Failures played out in time. It is the check on the cut sets, so it uses nothing of theirs, nor of `topology`."""
