"""Telling from a file's first bytes whether it is text, and in which encoding."""

import codecs
import re

# These limits are our choice.
_SAMPLE_BYTES = 4096
_MIN_ASCII_SHARE = 0.6  # of a UTF-16 table's characters; each has a zero as its high byte
_MAX_NUL_SHARE = 0.05  # of the low bytes; with more zeros the file is binary
_MAX_CONTROL_SHARE = 0.005  # of the characters; with more control characters the file is binary
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
# Devices fill fields of fixed width with NULs, and some fill the end of the file.
_NUL_PADDING = re.compile('(?<!\x00)\x00+(?=[\r\n\t,;" ]|$)')
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FILES = {
    b"%PDF": ("a PDF document", "Export the recording itself from the lab's software, as C3D or text."),
    b"PK\x03\x04": ("a zip archive or an office document", "If it holds recordings, unpack it and import those."),
    b"PK\x05\x06": ("an empty zip archive", "Choose a recording."),
    b"\x1f\x8b": ("a compressed archive", "Unpack it and import the recordings in it."),
    b"7z\xbc\xaf": ("a compressed archive", "Unpack it and import the recordings in it."),
    b"Rar!": ("a compressed archive", "Unpack it and import the recordings in it."),
    b"\xd0\xcf\x11\xe0": ("an old-style or password-protected Office file", "Save it as .xlsx or .csv."),
    b"\x89PNG": ("a picture", "Choose a recording."),
    b"\xff\xd8\xff": ("a picture", "Choose a recording."),
    b"MATLAB ": ("a MATLAB file", "Export it as C3D or text."),
    b"\x89HDF": ("an HDF5 file", "Export it as C3D or text."),
    b"SQLite format": ("a database", "To see a GaitLab project, open its folder as a project."),
    b"{\\rtf": ("a word-processor document", "Save it as plain text."),
    b"<?xml": ("an XML document", "Export the recording as C3D or text."),
}


def detect_encoding(head: bytes) -> str:
    """By byte-order mark, by the zero bytes of UTF-16, or as UTF-8 if that fits; otherwise a Windows code page."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even_bytes = head[:_SAMPLE_BYTES:2]
    odd_bytes = head[1:_SAMPLE_BYTES:2]
    if _is_utf16(high_bytes=odd_bytes, low_bytes=even_bytes):
        return "utf-16-le"
    if _is_utf16(high_bytes=even_bytes, low_bytes=odd_bytes):
        return "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        # Only labels depend on the code page. Whole words of high bytes are Cyrillic, not accented Latin.
        return "cp1251" if re.search(rb"[\xc0-\xff]{4}", head) else "cp1252"
    return "utf-8"


def is_text(head: bytes) -> bool:
    text = head[:_SAMPLE_BYTES].decode(detect_encoding(head), errors="replace")
    text = _NUL_PADDING.sub("", text)
    return len(_CONTROL.findall(text)) <= _MAX_CONTROL_SHARE * len(text)


def other_kind_of_file(head: bytes) -> tuple[str, str] | None:
    """What a well-known file that is no recording is, and what to do about it."""
    for magic, kind in _OTHER_FILES.items():
        if head.startswith(magic):
            return kind
    return None


def _is_utf16(high_bytes: bytes, low_bytes: bytes) -> bool:
    mostly_ascii = high_bytes.count(0) > _MIN_ASCII_SHARE * len(high_bytes)
    return mostly_ascii and low_bytes.count(0) < _MAX_NUL_SHARE * len(low_bytes)
