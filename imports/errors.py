class UnusableFile(Exception):
    """Nothing of the file can be imported. The message names the cause, for the user to read."""


class Undecided(UnusableFile):
    """The file can be read in more than one way, and only the user knows which. `option` settles it."""

    def __init__(self, message: str, option: str) -> None:
        super().__init__(message)
        self.option = option
