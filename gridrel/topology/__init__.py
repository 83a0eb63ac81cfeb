"""The network as arrays: areas, dominators and the supply that survives them. No failure rates."""
