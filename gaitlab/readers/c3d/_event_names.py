"""What the labs' programs call a contact, a foot-off and a side."""

import re

from gaitlab.model import EventKind, Side

_KINDS = {
    EventKind.CONTACT: (
        r"hs|fs|ic|hc|fc|on|td|(foot|heel|toe|initial)?(strike|contact)|foot(on|down)|heel(on|down)|touchdown"
    ),
    EventKind.OFF: r"to|fo|off|(foot|toes?|lift|take)off|(final|terminal)contact",
}
_SIDES = {Side.LEFT: r"left|lt|l", Side.RIGHT: r"right|rt|r"}
_ANY_SIDE = "|".join(_SIDES.values())
_NUMBERING = re.compile(r"\d+(st|nd|rd|th)\b|first|second|third|fourth|[\W\d_]")
# With no side, these are as likely a trigger or a lamp as a foot.
_VAGUE = ("on", "off", "contact")


def letters(text: str) -> str:
    """The name without its subject, its number and its punctuation: "Anna:2nd L_HS" gives "lhs"."""
    name = text.rpartition(":")[2]
    return _NUMBERING.sub("", name.lower())


def side_named(text: str) -> Side | None:
    """The side, if the text says nothing else."""
    for side, words in _SIDES.items():
        if re.fullmatch(f"({words})(side|foot|leg)?", letters(text)):
            return side
    return None


def step_named(text: str, stated: Side | None) -> tuple[EventKind, Side] | None:
    """The contact or foot-off that the text names, of the ``stated`` side or of one that the text gives."""
    name = letters(text)
    for kind, names in _KINDS.items():
        if stated and re.fullmatch(names, name):
            return kind, stated
        for side, words in _SIDES.items():
            # BTS puts an "e" in front: eRHS.
            if stated in (None, side) and re.fullmatch(f"e?({words})(foot)?({names})|({names})({words})", name):
                return kind, side
    return None


def kind_without_side(text: str) -> EventKind:
    """CONTACT for "Foot Strike" and the like, OFF for "Toe Off" and the like; otherwise OTHER."""
    name = letters(text)
    for kind, names in _KINDS.items():
        if name not in _VAGUE and re.fullmatch(names, name):
            return kind
    return EventKind.OTHER


def is_abbreviation(text: str, abbreviation: str) -> bool:
    """Whether the text is this lower-case abbreviation, with or without a side."""
    return re.fullmatch(f"({_ANY_SIDE})?{abbreviation}({_ANY_SIDE})?", letters(text)) is not None
