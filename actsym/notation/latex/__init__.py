"""LaTeX as it is really written, read into the syntax tree. Errors carry the offset in the text, as `syntax.fault`."""

from actsym.notation.latex.macros import Macros
from actsym.notation.latex.reader import define, parse, statement

__all__ = ["Macros", "define", "parse", "statement"]
