"""The exceptions that setcode raises."""


class SetcodeError(Exception):
    """The base of every error that setcode raises.

    Examples
    --------
    >>> issubclass(DecodeError, SetcodeError)
    True
    """


class ParameterError(SetcodeError, ValueError):
    """An argument is bad or infeasible. The message names it, and what would work.

    Examples
    --------
    >>> from setcode import Channel
    >>> Channel(s=-1)
    Traceback (most recent call last):
    setcode.errors.ParameterError: s=-1 is too small; it needs s >= 0
    """


class TooSlowError(ParameterError):
    """The code exists, but would take too long to run. The message says what would be quicker.

    Examples
    --------
    >>> from setcode import DeletionCode
    >>> DeletionCode(10**8, 1000, eps=2)  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    setcode.errors.TooSlowError: ...
    """


class EncodeError(SetcodeError):
    """A salted encoder ran out of salts, which for a random message is all but impossible.

    Examples
    --------
    >>> issubclass(EncodeError, SetcodeError)
    True
    """


class DecodeError(SetcodeError):
    """No codeword lies within the code's budget of what was received.

    Examples
    --------
    >>> from setcode import SequenceCode
    >>> SequenceCode(100, 60, s=2).decode([])  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    setcode.errors.DecodeError: ...
    """
