"""Models that people type. The text is parsed by a grammar, and is never run as code."""

from popdyn.equations.model import Model
from popdyn.equations.parsing import ParsedModel, Symbol, read
from popdyn.equations.reviewing import review
from popdyn.equations.tree import Mistake

__all__ = ["Mistake", "Model", "ParsedModel", "Symbol", "read", "review"]
