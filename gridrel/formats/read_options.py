"""What a reader may need to be told about a file that gridrel did not write."""

from dataclasses import dataclass

from gridrel.formats.files import FilePath


@dataclass(frozen=True)
class ReadOptions:
    sources: tuple[str, ...] = ()
    """The nodes at which a plain graph is fed."""
    failure_rate_attribute: str | None = None
    repair_time_attribute: str | None = None
    restoration_rate_attribute: str | None = None
    """With the two above: what a plain graph calls λ, the repair time and μ, where that is not obvious."""
    catalogue: FilePath | None = None
    """The user's own failure data, for a network from another program."""
    assume_breakers: bool = True
    """Put a breaker at the head of a feeder or transformer that has no protective device."""
    generators_supply: bool = False
    """Take distributed generation for a source."""
