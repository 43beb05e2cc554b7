"""The many Unicode spellings of one character, and scripts typed as small characters."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from actsym.notation.syntax import BAR, DDOT, RING, fault

_SPELLINGS = {
    "-": "−–—‐‑‒―ー",
    "*": "·×⋅∙•∗・･⨯✕",
    "/": "÷∕⁄",
    "<=": "≤≦⩽",
    ">=": "≥≧⩾",
    "!=": "≠",
    "≈": "≒≓≃≅≐",
    "~": "∼〜",
    "->": "→⟶",
    "…": "…⋯",
    "|": "∣│∣ǀ",
    "⌉": "⏋⌝¬┐⎤˥",
    ":": "∶",
    "'": "′’´ʹ",
    "''": "″",
    "Σ": "∑",
    "Δ": "∆",
    "sqrt": "√",
    "=": "≡",
    "<": "⟨",
    ">": "⟩",
    BAR: "\u0305¯‾",
    DDOT: "¨",
    RING: "°˚∘",
    "": "\u200b\u200c\u200d\u2060\u2061\u2062\ufeff\u00ad",
}
_FOLDED = {char: plain for plain, chars in _SPELLINGS.items() for char in chars}
_SCRIPT_PUNCTUATION = re.compile(r"[:,.|/]|[|⌉]:")


@lru_cache(maxsize=2048)
def fold(char: str) -> str:
    """A character in its plainest form: `𝑥` and `ｘ` are x, `−` is -, and `ä` is a with a combining accent."""
    if char in _FOLDED:
        return _FOLDED[char]
    return "".join(_FOLDED.get(part, part) for part in unicodedata.normalize("NFKD", char))


@lru_cache(maxsize=2048)
def script_of(char: str) -> str:
    """`_` for a subscript character such as ₜ, `^` for a superscript one, and otherwise nothing."""
    kind = unicodedata.decomposition(char).partition(" ")[0]
    return {"<sub>": "_", "<super>": "^"}.get(kind, "")


def folded(text: str) -> tuple[str, Sequence[int]]:
    """The text with each character folded and `ₜ₊₁` as `_{t+1}`, and the offset that each character came from."""
    if text.isascii():
        return text, range(len(text) + 1)
    pieces: list[str] = []
    origins: list[int] = []
    at = 0
    while at < len(text):
        char, end = text[at], at + 1
        if script := script_of(char):
            end = _end_of_script(text, at, script)
            # Unicode has no subscript y, and people borrow the subscript gamma for it.
            piece = script + "{" + "".join(map(fold, text[at:end].replace("ᵧ", "y"))) + "}"
        elif char > "\x7f" and unicodedata.decomposition(char).startswith("<fraction>"):
            if text[at - 1 : at].isdigit():
                raise fault(f"write this mixed number as a sum, like `(1 + {fold(char)})`", at)
            piece = f"({fold(char)})"
        else:
            piece = fold(char)
        pieces.append(piece)
        origins += [at] * len(piece)
        at = end
    return "".join(pieces), [*origins, len(text)]


def _end_of_script(text: str, at: int, script: str) -> int:
    """Unicode has no small colon, comma or bar, so full-size ones count when small characters follow."""
    while at < len(text):
        mark = _SCRIPT_PUNCTUATION.match(text, at) if script == "_" else None
        after = mark.end() if mark else at
        if after == len(text) or script_of(text[after]) != script:
            break
        at = after + 1
    return at
