"""The formulas of a document: LaTeX, Markdown or a Jupyter notebook."""

from actsym.notation.documents.chains import Chain, Comment, Side, read_document
from actsym.notation.documents.pages import Kind, kind_of
from actsym.notation.documents.prose import Prose

__all__ = ["Chain", "Comment", "Kind", "Prose", "Side", "kind_of", "read_document"]
