"""The ``nuclr`` command: arguments, progress and messages."""
