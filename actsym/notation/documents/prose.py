"""What the words round a formula say about it. The cues are few, and only ever make the checker more careful."""

from __future__ import annotations

import re
from dataclasses import dataclass

from actsym.notation.documents.spans import Span

PARAGRAPH = 800  # characters before a formula in which its assumptions may be named
SENTENCE = 200  # characters on each side of a formula that may be about it alone

_FORMULA = "\ufffc"
_AND = "and|or|et|ou|und|oder|y|e|en|и|かつ|且"
_IF = (
    "if|iff|when|whenever|unless|suppose|supposing|assume|assuming|given|provided|such|let|whether"
    "|si|lorsque|quand|supposons|sachant|soit|telle?s?|wenn|falls|angenommen|sei|gegeben|cuando|supongamos|sea|se|als"
    "|если|пусть|jika"
)
_SUPPOSED_BEFORE = re.compile(
    rf"(?:\b(?:{_IF})(?:\s+(?:also|now|further|that|que|che|dass))*|若|如果|假[设設定]|已知)"
    rf"[\s:：]*(?:{_FORMULA}[\s,]*(?:{_AND})\s*)*{_FORMULA}?$",
    re.IGNORECASE,
)
_SUPPOSED_AFTER = re.compile(
    r"[\s,、]*(?:(?:が成り立つ|が成立する|である|となる)?(?:の?とき|の?場合|ならば)"
    r"|と(?:する|仮定|おく|置く)|を満たす|[时時]|일 때)"
)
_NO_INTEREST = re.compile(r"\b(?:zero|no|without|ignor\w+) interest|interest(?: rate)? (?:is|of) zero", re.IGNORECASE)
_GOES_ON = re.compile(r"\s*(?:times|plus|minus|multiplied|divided)\b")
_OPTION = re.compile(rf"(?:\([A-J]\)|(?<!\S)[A-J][).])[ \t]*{_FORMULA}?$")
_QUIZ = re.compile(
    "true or false|which of the|prove or disprove|vrai ou faux|wahr oder falsch|verdadero o falso"
    "|(?:正しい|正しくない|誤っている|誤りである)(?:もの|式)",
    re.IGNORECASE,
)
_DENIED = re.compile(
    r"(?:not|n't|never) (?:in general |generally |always |necessarily )?(?:true|hold|valid|the case)"
    r"|tempt(?:ing|ed)|(?:common|frequent|typical) (?:mistake|error)|gilt nicht|nicht gilt|n'a pas|no se cumple"
    r"|成立しない|成り立たない|不成立|は誤り",
    re.IGNORECASE,
)
_MARKED_WRONG = re.compile(r"\b(?:wrong|false|incorrect|faux|falsch|falso)\b", re.IGNORECASE)
_SENTENCE_END = re.compile(r"[.!?]\s|[。．]")
_ASSUMPTIONS = {
    "udd": re.compile(r"\b(?:UDD|DUD)\b|uniform|gleichvert|一様|均[匀勻]|равномер", re.IGNORECASE),
    "constant-force": re.compile(r"\bCFM?\b|constant force|force constante|fuerza constante", re.IGNORECASE),
    "woolhouse2": re.compile("woolhouse", re.IGNORECASE),
    "moivre": re.compile("moivre|モアブル", re.IGNORECASE),
    "balducci": re.compile("balducci|hyperbol|harmonic", re.IGNORECASE),
}


@dataclass(frozen=True)
class Prose:
    """`doubt` says why the words may not assert the formula. `assumptions` are named near it, the latest first."""

    doubt: str = ""
    assumptions: tuple[str, ...] = ()


def without_formulas(text: str, spans: list[Span]) -> str:
    """The text with every character of its formulas replaced by one mark."""
    pieces, place = [], 0
    for span in spans:
        pieces += [text[place : span.start], _FORMULA * (span.end - span.start)]
        place = span.end
    return "".join(pieces) + text[place:]


def around(words: str, start: int, end: int, remarks: list[str]) -> Prose:
    """The prose at words[start:end], with the `remarks` that stand inside the mathematics."""
    before = re.sub(f"{_FORMULA}+", _FORMULA, words[max(start - PARAGRAPH, 0) : start])
    after, said = words[end : end + SENTENCE].partition(_FORMULA)[0], " ".join(remarks)
    leading, following = _SENTENCE_END.split(before[-SENTENCE:])[-1], _SENTENCE_END.split(after)[0]
    named = {
        name: found.start()
        for name, cue in _ASSUMPTIONS.items()
        for found in cue.finditer(f"{before} {following} {said}")
    }
    doubt = ""
    if _NO_INTEREST.search(f"{leading} {following}"):
        doubt = "the text supposes that there is no interest"
    elif _SUPPOSED_BEFORE.search(leading) or _SUPPOSED_AFTER.match(following):
        doubt = "the text supposes it"
    elif _GOES_ON.match(following):
        doubt = "it goes on in words"
    elif _OPTION.search(before[-20:]) or _QUIZ.search(before[-SENTENCE:]):
        doubt = "it is one of several choices"
    elif _DENIED.search(f"{leading} {said} {following}") or _MARKED_WRONG.search(said):
        doubt = "the text does not say that it holds"
    return Prose(doubt, tuple(sorted(named, key=lambda name: -named[name])))
