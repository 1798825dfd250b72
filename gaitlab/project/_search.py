"""Finding a patient by name, record number or date of birth, however they are spelled."""

import sqlite3
import unicodedata

from gaitlab.model import Patient, codec
from gaitlab.project._days import possible_days

# Letters that are not a plain one with an accent, and the ways in which a keyboard without them spells them.
_PLAIN = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "\u0131": "i"})
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_APOSTROPHES = str.maketrans("\u2019\u02bc`", "'''")
_MOST_WORDS_OF_A_DATE = 3


def folded(text: str) -> str:
    """Without capitals, accents, or the halves of characters that SQLite cannot store."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    bare = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cs"))
    return bare.translate(_PLAIN).translate(_APOSTROPHES)


def spellings(text: str) -> list[str]:
    """Such as "muller" and "mueller" for Müller."""
    spelled_out = unicodedata.normalize("NFC", text.casefold()).translate(_SPELLED_OUT)
    return list(dict.fromkeys((folded(text), folded(spelled_out))))


def search_text(patient: Patient) -> str:
    """What is stored to be searched. It begins with the name, by which patients are sorted."""
    stated = patient.name, patient.record_number, patient.born or "", patient.given_names, patient.family_name
    return " ".join(spellings(" ".join(map(str, stated))))


def condition(search: str) -> tuple[str, list[str]]:
    """An SQL condition on ``patients``, with its values: each word or date must be there in one of its spellings."""
    terms = _terms(search.split())
    either = [" OR ".join("instr(search, ?)" for _ in term) for term in terms]
    return " AND ".join(f"({one})" for one in either) or "1", [spelling for term in terms for spelling in term]


def _terms(words: list[str]) -> list[list[str]]:
    terms = []
    while words:
        counts = range(min(_MOST_WORDS_OF_A_DATE, len(words)), 0, -1)
        count = next((count for count in counts if possible_days(" ".join(words[:count]))), 1)
        text, words = " ".join(words[:count]), words[count:]
        days = [day.isoformat() for day in possible_days(text)]
        terms.append([*spellings(text.strip(",")), *days])  # a record number may look like a date
    return terms


def renew_all(connection: sqlite3.Connection) -> None:
    """For a project of an earlier format. Details that cannot be read are left to the check of the project."""
    for number, details in connection.execute("SELECT id, details FROM patients").fetchall():
        try:
            patient = codec.loads(details, Patient)
        except (ValueError, TypeError, ExceptionGroup):
            continue
        connection.execute("UPDATE patients SET search = ? WHERE id = ?", (search_text(patient), number))
