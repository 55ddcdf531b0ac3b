"""A full recompute on its way through the workers. No page reads these tables, and they are empty afterwards."""

from django.db import models

from tenants.models.base import Scoped, unique


class Sweep(Scoped):
    """What its `Recompute` will say, and the ids of the stamps that it answers."""

    started_at = models.DateTimeField()
    method_version = models.PositiveSmallIntegerField()
    settings = models.JSONField()
    stamps = models.JSONField()
    # The lowest id of each piece's component types.
    component_bounds = models.JSONField()
    moved_at = models.DateTimeField()

    class Meta:
        constraints = [unique("one_sweep")]


class Piece(Scoped):
    """A stage's pieces may run in any order and at once, when the stage before is done."""

    class Stage(models.IntegerChoices):
        UNITS = 1
        PRIOR = 2
        COMPONENTS = 3
        PUBLISH = 4

    sweep = models.ForeignKey(Sweep, models.CASCADE, related_name="pieces")
    stage = models.PositiveSmallIntegerField(choices=Stage)
    number = models.PositiveIntegerField()
    attempts = models.PositiveSmallIntegerField(default=0)
    is_done = models.BooleanField(default=False)


class Parcel(Scoped):
    """Part of a piece's input, in the format of `common.parcels`. `sender` is the number of the piece that made it."""

    piece = models.ForeignKey(Piece, models.CASCADE, related_name="parcels")
    sender = models.PositiveIntegerField()
    data = models.BinaryField()
