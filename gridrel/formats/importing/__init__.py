"""What the readers of other programs' files share. A reader fills a `Draft`, and `to_network` does the rest.

>>> from gridrel.formats.read_options import ReadOptions
>>> draft = Draft("feeder.json")
>>> draft.buses += [DraftBus(1, name="substation", kv=20), DraftBus(2, name="village", kv=20)]
>>> draft.sources.append(DraftSource(1))
>>> draft.edges.append(DraftEdge("cable", (1, 2), name="W1", length_km=2.5))
>>> draft.loads.append(DraftLoad(2, power_mw=0.4))
>>> [edge.id for edge in to_network(draft, ReadOptions()).edges]
['W1 assumed breaker', 'W1']
"""

from gridrel.formats.importing.build import to_network
from gridrel.formats.importing.draft import Draft, DraftBus, DraftEdge, DraftLoad, DraftSource, EdgeKind, Key

__all__ = ["Draft", "DraftBus", "DraftEdge", "DraftLoad", "DraftSource", "EdgeKind", "Key", "to_network"]
