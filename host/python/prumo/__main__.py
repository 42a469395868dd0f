"""`python -m prumo` hands over to the program."""

from ._library import prefix
from ._command import launch

launch(str(prefix()))
