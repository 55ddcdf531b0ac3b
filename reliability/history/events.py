"""The released place of `Event`."""

from workorders.parts.events import Event as Event
