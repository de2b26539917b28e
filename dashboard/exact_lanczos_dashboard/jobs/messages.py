"""What a worker process tells the server."""

from enum import Enum, auto
from typing import Any, NamedTuple


class Kind(Enum):
    READY = auto()  # the kernels are compiled
    PROGRESS = auto()  # (label, fraction)
    PARTIAL = auto()  # a pickled result, with more to come
    # Each job ends with one of these:
    COMPLETE = auto()  # a pickled result
    FAILED = auto()  # a sentence
    CANCELLED = auto()


class Message(NamedTuple):
    kind: Kind
    content: Any = None

    @property
    def ends_job(self) -> bool:
        return self.kind in (Kind.COMPLETE, Kind.FAILED, Kind.CANCELLED)
