"""Whole numbers held as runs of consecutive ones: the ids that an import made, or the rows that a note names."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from django.db.models import Q, QuerySet

Ranges = list[list[int]]


def extend(ranges: Ranges, numbers: Iterable[int]) -> Ranges:
    for number in numbers:
        if ranges and ranges[-1][1] + 1 == number:
            ranges[-1][1] = number
        else:
            ranges.append([number, number])
    return ranges


def size_of(ranges: Ranges) -> int:
    return sum(last - first + 1 for first, last in ranges)


class Ids:
    """Ids held as ranges."""

    def __init__(self, ranges: Ranges) -> None:
        self.ranges: Ranges = []
        for first, last in sorted(ranges):
            if self.ranges and first <= self.ranges[-1][1] + 1:
                self.ranges[-1][1] = max(last, self.ranges[-1][1])
            else:
                self.ranges.append([first, last])

    def __contains__(self, pk: int) -> bool:
        at = bisect_right(self.ranges, pk, key=lambda each: each[0])
        return at > 0 and pk <= self.ranges[at - 1][1]

    def select(self, rows: QuerySet, field: str = "pk") -> Iterator[QuerySet]:
        for start in range(0, len(self.ranges), 200):
            terms = [(f"{field}__range", each) for each in self.ranges[start : start + 200]]
            yield rows.filter(Q(*terms, _connector=Q.OR)).order_by()
