"""Default settings, in a module that the command's help can import at no cost."""

TOLERANCE = 2e-4
MAX_ITER = 10_000
