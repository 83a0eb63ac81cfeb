"""Elements, units, checks, and the network with its networkx graph."""
