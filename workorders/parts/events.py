from enum import IntEnum


class Event(IntEnum):
    """What begins or ends a life, in the order in which events at one moment are taken."""

    START = 0
    FAILURE = 1
    RENEWAL = 2
    UNOBSERVED = 3
    END = 4
