"""Which pairs of a list to ask about."""

from itertools import combinations


def all_pairs(count: int) -> list[tuple[int, int]]:
    """Every pair of `count` items, by position: n(n-1)/2 of them."""
    return list(combinations(range(count), 2))


def short_pairs(count: int) -> list[tuple[int, int]]:
    """About 3n/2 pairs that still tie every item to every other, and can contradict each other.

    The items stand in a ring, and each meets its two neighbours and the item opposite (a Möbius
    ladder; with an odd count, one item has two opposites). Every item is thus judged at least
    three times, and any two pairs can be skipped without splitting the list.

    >>> [len(short_pairs(count)) for count in (2, 4, 5, 7, 12)]
    [1, 6, 8, 11, 18]
    """
    if count <= 4:
        return all_pairs(count)
    ring = [(item, (item + 1) % count) for item in range(count)]
    across = [(item, item + count // 2) for item in range((count + 1) // 2)]
    return sorted({(min(pair), max(pair)) for pair in ring + across})
