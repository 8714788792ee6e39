"""Where a backend from outside the package finds its base class."""

from ..engine.base import Backend

__all__ = ["Backend"]
