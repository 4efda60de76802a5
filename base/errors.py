"""The errors that users see. Each message gives the cause and a way out."""


class StripwrightError(Exception):
    """A refusal. The command line prints it and exits with status 2."""

    def __init__(self, cause: str, way_out: str = "") -> None:
        """The way out is given apart where a caller may have one of its own."""
        super().__init__(f"{cause}. {way_out}" if way_out else cause)
        self.cause = cause


class InputError(StripwrightError):
    """A file, flag or argument is wrong or ambiguous."""


class UnrealisableError(StripwrightError):
    """The input is well formed, but physics or the fabrication limits rule it out."""
