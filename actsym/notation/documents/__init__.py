"""The formulas of a document: LaTeX, Markdown or a Jupyter notebook."""

from actsym.notation.documents.chains import Chain, Comment, Side, read_document
from actsym.notation.documents.pages import Kind, kind_of

__all__ = ["Chain", "Comment", "Kind", "Side", "kind_of", "read_document"]
