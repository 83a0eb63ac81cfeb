"""How much of each OpenDSS class reaches the engine.

Some properties load a library (UserModel, DynaDLL) or write a file (Action, DebugTrace). The classes that have them
are passed on without their properties, or not at all.
"""

BRANCHES = ("line", "transformer", "autotrans", "reactor", "capacitor")
DEVICES = ("fuse", "recloser", "relay", "swtcontrol")
GENERATORS = ("generator", "pvsystem", "storage")
_CODES = ("linecode", "linegeometry", "linespacing", "wiredata", "cndata", "tsdata", "xfmrcode")
_CURVES = ("loadshape", "growthshape", "spectrum", "tcc_curve")

WHOLE = frozenset({"vsource", "load", *BRANCHES, *DEVICES, *_CODES})
PASSED = WHOLE | {*GENERATORS, *_CURVES}
"""A generator keeps only its bus, and a curve only its name, by which loads and devices refer to it."""
REDEFINABLE = frozenset({*_CODES, *_CURVES})
UNSUPPORTED = frozenset(
    {"isource", "vccs", "fault", "upfc", "indmach012", "windgen", "generic5", "vsconverter"}
    | {"gicsource", "gicline", "gictransformer"}
)
"""Equipment that is left out, and counted."""
_WITHOUT_EFFECT = (
    {"tshape", "priceshape", "xycurve", "dynamicexp", "monitor", "fmonitor", "energymeter", "sensor"}
    | {"regcontrol", "capcontrol", "gendispatcher", "storagecontroller", "upfccontrol", "espvlcontrol"}
    | {"invcontrol", "expcontrol"}
)
KNOWN = PASSED | UNSUPPORTED | _WITHOUT_EFFECT | {"circuit"}
