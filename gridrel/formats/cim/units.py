"""CIM files do not state their units. CGMES fixes them as km, kV and MW; distribution feeders use m, V and W."""

from collections.abc import Collection
from typing import NamedTuple

from gridrel.formats.cim.rdf import Model

_HIGHEST_KV = 1200
_OF_FEEDERS = ("Feeder", "PerLengthPhaseImpedance", "ACLineSegmentPhase", "EnergyConsumerPhase", "TransformerTank")


class Units(NamedTuple):
    """What to divide the file's values by."""

    per_km: float
    per_kv: float
    per_mw: float
    note: str


def units_of(model: Model, voltages: Collection[float]) -> Units:
    if max(voltages, default=0) > _HIGHEST_KV:
        return Units(1e3, 1e3, 1e6, "m, V and W, as the voltages can only be in volts")
    if model.is_cgmes:
        return Units(1, 1, 1, "km, kV and MW, as CGMES prescribes")
    if any(model.all(*_OF_FEEDERS)):
        return Units(1e3, 1e3, 1e6, "m, V and W, as is usual for a distribution feeder")
    return Units(1, 1, 1, "km, kV and MW, though nothing in the file confirms that")
