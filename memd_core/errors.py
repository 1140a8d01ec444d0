"""The errors that users are meant to see."""


class InputError(ValueError):
    """Bad input. Each problem is a sentence that names the row or field and the cause."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class WorkersLostError(RuntimeError):
    """A task's worker died every time that it was tried."""
