"""The errors that reach a user."""


class PlanningError(ValueError):
    """Carries a sentence for the user that names the cause and the way out."""

    def __init__(self, message: str, parameter: str = "") -> None:
        super().__init__(message)
        self.parameter = parameter  # the Processing parameter that mends it, if one does


class Cancelled(Exception):  # noqa: N818
    """The user stopped the run."""
