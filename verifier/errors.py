"""The exceptions of the project. All share one root."""


class OtbError(Exception):
    """The root of every error that is raised on purpose."""


class InputError(OtbError, ValueError):
    """An argument or a file is wrong. The message names the cause."""


class LimitError(InputError):
    """The input makes sense but is beyond a stated limit."""
