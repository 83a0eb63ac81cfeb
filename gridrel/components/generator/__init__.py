"""A synchronous generator of up to 100 kW: sudden failures, wear of brush gear and bearings, and insulation ageing."""

from gridrel.components.generator.model import GeneratorWear

__all__ = ["GeneratorWear"]
