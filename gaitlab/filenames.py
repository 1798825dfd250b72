"""File names made from users' text."""

import re
import unicodedata

_RESERVED = re.compile(r"(con|prn|aux|nul|com[0-9¹²³]|lpt[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def safe_stem(text: str, fallback: str) -> str:
    """The text as a file name without its suffix, valid on Windows too. Accents and other scripts are kept."""
    kept = (" " if sign in '<>:"/\\|?*' or unicodedata.category(sign)[0] == "C" else sign for sign in text)
    stem = " ".join("".join(kept).split()).encode()[:150].decode(errors="ignore").strip(" .")
    return f"_{stem}" if _RESERVED.match(stem) else stem or fallback


def counting_order(name: str) -> list[tuple[str, int]]:
    """A sort key that puts trial2 before trial10."""
    return [(text, int(digits or -1)) for text, digits in re.findall(r"(\D*)(\d{0,18})", name.casefold())]
