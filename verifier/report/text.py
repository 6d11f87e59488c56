"""Small pieces of wording that every report shares."""

from collections.abc import Iterable


def printable(text: str) -> str:
    """`text` with control characters spelt out, so that a label cannot steer the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def count(number: int, noun: str, plural: str | None = None) -> str:
    """`1 block`, `25,000 blocks`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listing(items: Iterable[str], limit: int | None = None) -> str:
    """`A, B and C`; beyond `limit` items, `A, B and 7 more`."""
    names = list(items)
    if limit is not None and len(names) > limit:
        names = [*names[:limit], f"{len(names) - limit:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
