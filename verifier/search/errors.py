"""The two ways in which a search can end without a plan."""

from verifier.errors import OtbError


class ImpossibleError(OtbError):
    """No such plan exists. The message gives the argument.

    Attributes:
        least_blocks: The least number of blocks that the count of df allows, if more blocks could help.
    """

    def __init__(self, message: str, least_blocks: int | None = None) -> None:
        super().__init__(message)
        self.least_blocks = least_blocks


class NotFoundError(OtbError):
    """The search ended without a plan. One may still exist.

    Attributes:
        interrupted: Whether the user cut the search short.
    """

    def __init__(self, message: str, *, interrupted: bool = False) -> None:
        super().__init__(message)
        self.interrupted = interrupted
