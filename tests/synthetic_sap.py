"""A synthetic IW29 list, saved unconverted: pumps whose seals wear out and whose motors fail at random."""

from datetime import datetime, timedelta

import numpy as np

SEAL_SHAPE, SEAL_SCALE, MOTOR_MEAN = 3.0, 6000.0, 15_000.0
START, YEARS, PUMPS = datetime(2020, 1, 1), 4, 12
HEADINGS = [
    *("Notification", "Typ", "Equipment", "Description", "Malfunct. start", "Start Malfn (T)", "Malfunct.end"),
    *("Malfunction end", "Breakdown", "System status", "ObjectPartCode", "ObjPartCodeText"),
]


def _failures(random):
    """The pumps ran for years before the list begins, so the first parts in it are not new."""
    parts = {
        ("M010", "Mechanical seal", "Leak at the shaft"): lambda: SEAL_SCALE * random.weibull(SEAL_SHAPE),
        ("E020", "Motor", "Tripped"): lambda: random.exponential(MOTOR_MEAN),
    }
    for pump in range(PUMPS):
        for part, life in parts.items():
            hours = -30_000.0
            while (hours := hours + life()) < YEARS * 8760:
                if hours > 0:
                    yield START + timedelta(hours=hours), f"{10004101 + pump}", part


def notification_list(seed=1):
    random, rows = np.random.default_rng(seed), []
    for number, (start, pump, (code, name, text)) in enumerate(sorted(_failures(random)), 10000001):
        end = start + timedelta(hours=random.uniform(2, 9))
        times = [f"{moment:{part}}" for moment in (start, end) for part in ("%d.%m.%Y", "%H:%M:%S")]
        rows.append([str(number), "M2", pump, text, *times, "X", "NOCO ORAS", code, name])
    widths = [max(map(len, column)) for column in zip(HEADINGS, *rows, strict=True)]
    head, *body = ["|".join(["", *map(str.ljust, row, widths), ""]) for row in [HEADINGS, *rows]]
    rule = "-" * len(head)
    title = f"02.01.2024{'Dynamic List Display':^{len(head) - 11}}1"
    return "\r\n".join([title, rule, rule, head, rule, *body, rule, ""]).encode("cp1252")
