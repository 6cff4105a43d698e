"""What the package raises and warns of. The messages are the program's."""


class InputError(ValueError):
    """The request is meaningless or too large. The message names the key and the remedy."""


class RunError(RuntimeError):
    """A valid request failed while running: overflow, no convergence, a full disk."""


class Warning(UserWarning):
    """The result may not be what was meant, or comes slowly."""
