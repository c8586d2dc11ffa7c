"""What dsdist raises. A file that cannot be read or written gives the usual OSError."""


class DsdError(Exception):
    """The base of dsdist's own errors. The message gives the cause and a remedy."""


class UsageError(DsdError, ValueError, TypeError):
    """A keyword is unknown, has a wrong value, or does not go with another."""


class InputError(DsdError, ValueError):
    """The data is damaged or ambiguous, or does not suit the question."""


class UnknownNodeError(InputError, KeyError):
    """A node is not in the network, or not in a component in use."""

    # KeyError would quote the whole message.
    __str__ = Exception.__str__


class MemoryBudgetError(DsdError, MemoryError):
    """The work was refused before it began, as it would not fit in memory."""


class AccuracyError(DsdError, ArithmeticError):
    """No numerical route gives six right digits."""


class DsdWarning(UserWarning):
    """The result may not be what was meant."""
