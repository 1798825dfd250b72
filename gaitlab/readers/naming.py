"""What a channel's label says about its side and its muscle."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from gaitlab.model import Side

_SIDE_WORDS = {
    Side.LEFT: {"left", "l", "lt", "lft", "links", "gauche", "izquierda", "izquierdo", "izq", "sinistro", "esquerdo"},
    Side.RIGHT: {"right", "r", "rt", "rgt", "rechts", "droit", "droite", "derecha", "derecho", "destro", "direito"},
}

# A muscle, then its other spellings. "a+b" needs a word that starts with each part; the rest are whole words.
# The first match wins, so a muscle's heads come before the muscle.
_MUSCLES = {
    "tibialis posterior": "tib+post tp",
    "tibialis anterior": "tib+ant tibialis ta jam+ant",
    "gastrocnemius medialis": "gas+med gastrocmed mg gasm mgas gam gcm jum+int jum+med",
    "gastrocnemius lateralis": "gas+lat gastroclat lg gasl lgas gal jum+ext jum+lat",
    "gastrocnemius": "gastroc gastro gast gas",
    "soleus": "sol so soleaire soleo",
    "peroneus brevis": "per+brev fib+brev pb",
    "peroneus longus": "per+long fib+long peroneus peroneal peroneals pl per",
    "rectus femoris": "rec+fem rf dro+ant",
    "rectus abdominis": "rec+abd ra",
    "vastus lateralis": "vas+lat vas+ext vl vlat",
    "vastus medialis": "vas+med vas+interne vm vmo vmed",
    "vastus intermedius": "vas+int",
    "biceps femoris": "bic+fem bf bflh",
    "semitendinosus": "semitend semit st",
    "semimembranosus": "semimem sm",
    "medial hamstrings": "med+ham mh",
    "lateral hamstrings": "lat+ham",
    "hamstrings": "hamstring hams ham ischio ischios",
    "quadriceps": "quads quad",
    "gluteus maximus": "glu+max gmax gmaxs gmaxi",
    "gluteus medius": "glu+med gmed",
    "tensor fasciae latae": "tens+fas tfl",
    "adductor longus": "add+long",
    "adductor magnus": "add+mag",
    "adductors": "adductor",
    "erector spinae": "erec+spin es",
    "external oblique": "ext+obl",
    "internal oblique": "int+obl",
    "extensor digitorum longus": "ext+dig+long edl",
    "extensor hallucis longus": "ext+hal ehl",
    "flexor digitorum longus": "flex+dig+long fdl",
    "iliopsoas": "psoas",
    "sartorius": "sart",
    "gracilis": "grac",
    "multifidus": "multifidi",
    "sternocleidomastoid": "scm",
    "trapezius": "trap",
    "deltoid": "deltoideus delt",
}


def words_of(label: str) -> list[str]:
    """The lower-case words and numbers of a label: "LeftFoot_Fz2" gives left, foot, fz and 2."""
    return list(_words(label))


@lru_cache(maxsize=4096)  # each label is asked about several times, and a visit's files share their labels
def _words(label: str) -> tuple[str, ...]:
    label = "".join(char for char in unicodedata.normalize("NFKD", label) if not unicodedata.combining(char))
    # Abbreviations in mixed case stay whole: "CoP", and muscles such as "GMed".
    if "CoP" in label:
        label = re.sub(r"(?i)cop", "COP", label)
    label = re.sub(r"(?<![A-Za-z])([LR]?[VG])(Med|Lat|Max)(?![a-z])", lambda match: match[0].lower(), label)
    # A word ends after such an abbreviation ("COPx"), where the case changes, and around a side ("leftfoot").
    label = re.sub(r"(COP|EMG|GRF)(?=[a-z]{1,2}(?![a-z]))", r"\1 ", label)
    label = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", label)
    label = re.sub(r"(?i)(?<![a-z])(left|right)(?=[a-z])|(?<=[a-z]{2})(?<!up)(left|right)(?![a-z])", r" \g<0> ", label)
    return tuple(re.findall(r"[^\W\d_]+|\d+", label.casefold()))


@lru_cache(maxsize=4096)
def side_of(label: str) -> Side | None:
    """The side that a label names in a word of its own ("Fz_L", "LeftFoot") or before a muscle ("RTA").

    None if it names neither or both. "RF" is the rectus femoris and "LG" a gastrocnemius, of no stated side.
    """
    words = words_of(label)
    sides = {side for side, names in _SIDE_WORDS.items() if names.intersection(words)}
    if not sides and not _muscle_in(words):
        sides = {_SIDE_OF_LETTER[word[0]] for word in words if _muscle_after_letter(word)}
    return sides.pop() if len(sides) == 1 else None


@lru_cache(maxsize=4096)
def muscle_of(label: str) -> str:
    """The muscle that a label names, in lower-case words without the side; empty if it names none."""
    words = words_of(label)
    return _muscle_in(words) or next(filter(None, map(_muscle_after_letter, words)), "")


_RECTUS = {"rect", "rectus"}
_ANY_SIDE = _SIDE_WORDS[Side.LEFT] | _SIDE_WORDS[Side.RIGHT]
_SIDE_OF_LETTER = {"l": Side.LEFT, "r": Side.RIGHT}


def _muscle_after_letter(word: str) -> str:
    return _muscle_in([word[1:]]) if word[0] in _SIDE_OF_LETTER else ""


def _muscle_in(words: Sequence[str]) -> str:
    ranks = [_WHOLE_WORDS[word] for word in words if word in _WHOLE_WORDS]
    for start in {word[:3] for word in words}:
        for rank, parts, joined in _IN_PARTS.get(start, ()):
            in_one_word = any(map(joined.match, words))
            if in_one_word or all(_begins_a_word(part, words) for part in parts):
                ranks.append(rank)
    if not ranks and _RECTUS.intersection(words) and set(words) <= _RECTUS | _ANY_SIDE | {"emg"}:
        return "rectus femoris"  # the only rectus in a gait lab that goes without its second name
    return _NAMES[min(ranks)] if ranks else ""


def _begins_a_word(part: str, words: Sequence[str]) -> bool:
    return any(word.startswith(part) for word in words)


def _index() -> tuple[dict[str, int], dict[str, list[tuple[int, list[str], re.Pattern[str]]]]]:
    """Each muscle's place in the list, by a whole word, and by the first three letters of a spelling in parts."""
    whole: dict[str, int] = {}
    in_parts: dict[str, list[tuple[int, list[str], re.Pattern[str]]]] = {}
    for rank, (muscle, spellings) in enumerate(_MUSCLES.items()):
        for spelling in (muscle, *spellings.split()):
            parts = spelling.split("+")
            if len(parts) > 1:
                in_parts.setdefault(spelling[:3], []).append((rank, parts, re.compile("[a-z]*".join(parts))))
            else:
                whole.setdefault(spelling, rank)
    return whole, in_parts


_NAMES = list(_MUSCLES)
_WHOLE_WORDS, _IN_PARTS = _index()
