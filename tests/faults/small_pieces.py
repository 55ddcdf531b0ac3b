"""A worker that includes this module cuts a full recompute into pieces at a few dozen assets."""

from celery.signals import worker_init

ASSETS_A_PIECE = 15


@worker_init.connect
def _cut_small(**kwargs):
    from reliability.analysis import pieces

    pieces.ASSETS_A_PIECE = ASSETS_A_PIECE
