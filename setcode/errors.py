"""The exceptions that setcode raises."""


class SetcodeError(Exception):
    """The base of every error that setcode raises."""


class ParameterError(SetcodeError, ValueError):
    """An argument is bad or infeasible. The message names it, and what would work."""


class TooSlowError(ParameterError):
    """The code exists, but would take too long to run. The message says what would be quicker."""


class EncodeError(SetcodeError):
    """A salted encoder ran out of salts."""


class DecodeError(SetcodeError):
    """No codeword lies within the code's budget of what was received."""
