"""The words that are data, and so never change in files and JSON, but that `term` translates for people."""

TERMS = (
    # kinds
    *("bus", "load", "source", "line", "cable", "transformer", "reactor", "link", "ups", "breaker", "recloser"),
    *("disconnector", "fuse", "motor", "generator", "common-cause", "chain", "type", "network", "model", "node"),
    *("nodes", "edges", "device", "relay", "command", "edit", "meter", "branch", "feeder", "regulator", "capacitor"),
    *("load-level", "edge", "element", "block", "place", "switch"),
    # modes
    *("short circuit", "open circuit", "running failure", "stuck", "maintenance", "temporary", "short-circuit"),
    *("open-circuit", "running-failure"),
    # settings
    *("first", "second", "both", "full", "basic"),
    # attributes
    *("customers", "power", "short-circuit-per-km", "temporary-per-km", "repair-time", "open-circuit-time"),
    "switching-time",
    # laws
    *("Weibull", "weibull", "normal", "gamma", "exponential", "lognormal", "fixed", "likelihood", "moments", "shape"),
    *("scale", "mean", "sd", "threshold"),
    # parts of models
    *("brush holders", "brushes", "rings", "wires", "total", "cooling"),
    # units
    *("s", "min", "h", "yr", "/yr", "/h", "1/yr", "1/h", "h/yr", "MWh/yr", "/km/yr", "1/(km·yr)", "km", "mm", "mm/h"),
    *("/km", "MW", "kW", "W", "kV", "kV/mm", "h²", "MVA", "kVA", "A", "kA", "Ω", "Ω/km"),
    # what the operating system says
    *("no such file or directory", "permission denied", "no space left on device", "is a directory"),
    # conjunctions
    *("and", "or"),
)
