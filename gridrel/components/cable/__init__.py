"""Electrothermal ageing of cable insulation."""

from gridrel.components.cable.kinds import Percent
from gridrel.components.cable.model import CableAgeing

__all__ = ["CableAgeing", "Percent"]
