"""Headings and keywords, compared without regard to case, accents, spaces and punctuation."""

import re
import unicodedata

_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]\s*[*:]?", re.DOTALL)


def squash(text: str) -> str:
    """`Tempo de Reparação` and `tempo_de_reparacao` both give `tempodereparacao`."""
    return "".join(letter for letter in unicodedata.normalize("NFKD", text).casefold() if letter.isalnum())


def split_unit(heading: str) -> tuple[str, str]:
    """`Downtime (min)` gives `Downtime` and `min`."""
    match = _BRACKETED.fullmatch(unicodedata.normalize("NFKC", heading))
    return (match[1], match[2].strip()) if match else (heading, "")
