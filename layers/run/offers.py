"""The name under which the session takes a mend."""

from ...core import Mend

Offer = Mend
