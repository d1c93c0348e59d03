"""What the package raises and warns of."""

from typing import Any


class Error(Exception):
    """The base of this package's exceptions."""


class UsageError(Error, ValueError):
    """An option or a column is unknown, or has a value that makes no sense."""


class MoveError(Error, ValueError):
    """`apply` was given a bad FEN or a bad move."""


class RunError(Error, RuntimeError):
    """The work could not go on: an engine failed, or `unique` reached its memory limit."""


class RejectedError(Error, ValueError):
    """With `on_error="stop"`, a game or an input was rejected.

    `fault` has its `file`, `line`, `game`, `kind` and `message`.
    """

    def __init__(self, message: str, fault: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.fault = fault


class FaultWarning(UserWarning):
    """Games were rejected or repaired. The stream's `report` says which."""
