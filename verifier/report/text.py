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


def duration(seconds: float) -> str:
    """`40 s`, `12 min`, `3.5 h`, `20 days`."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:.1f} h" if seconds < 172_800 else f"{seconds / 86_400:,.0f} days"


def braces(names: Iterable[str], limit: int = 12) -> str:
    """`{A, AC}`; beyond `limit` names, `{A, AC, … 7 more}`."""
    shown = list(names)
    if len(shown) > limit:
        shown = [*shown[:limit], f"… {len(shown) - limit:,} more"]
    return "{" + ", ".join(shown) + "}"
