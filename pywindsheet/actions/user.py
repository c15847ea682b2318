"""The person behind an action."""


class Cancelled(Exception):
    """The user stopped an action before it changed anything."""


class User:
    """Agrees to everything, is shown nothing and never cancels. Each interface subclasses it."""

    def confirm(self, question: str) -> bool:
        """Ask before something of the user's is overwritten."""
        return True

    def progress(self, text: str, share: float | None = None) -> None:
        """Say what is being done and, from 0 to 1, how much of it is done."""

    def cancelled(self) -> bool:
        """Whether the user has asked to stop. Long work asks every so often."""
        return False
