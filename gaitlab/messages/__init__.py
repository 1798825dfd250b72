"""Warnings, reasons and findings as data, and the one catalogue that words them."""

from gaitlab.messages._message import Audience, Gravity, Message, Term

__all__ = ["Audience", "Gravity", "Message", "Term"]
