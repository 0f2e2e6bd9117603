"""Settings that say how users' files are read."""

from pydantic import Field

from h2supply.config.base import Section


class Reading(Section):
    """How input files are read."""

    utc_offset_hours: float = Field(ge=-12, le=14)
    """The study's standard time. A day is 24 hours of it, and results are stamped in it."""
