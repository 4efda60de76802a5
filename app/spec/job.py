"""A specification file, read and resolved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from stripwright.layout.topologies.form import Form
from stripwright.layout.topologies.options import Options
from stripwright.substrates.library import usual_fab
from stripwright.substrates.model import Fab, Substrate
from stripwright.substrates.stack import Enclosure
from stripwright.synth.specification import Specification


@dataclass(frozen=True)
class Job:
    name: str
    specification: Specification
    topology: str | None = None
    options: Options = field(default_factory=Options)
    substrate: Substrate | None = None
    fab: Fab = field(default_factory=Fab)
    fixed: Mapping[str, float] = field(default_factory=dict)  # dimensions held by name, in metres or farads
    enclosure: Enclosure | None = None
    pour_gap: float | None = None
    form: Form = field(default_factory=Form)
    sources: tuple[Path, ...] = field(
        default=(), compare=False
    )  # the files read, which no output may overwrite
    names_fab: bool = field(default=False, compare=False)
    is_of_drawing: bool = field(default=False, compare=False)  # its copper was given, and only corrected

    def made(self, substrate: Substrate | None = None, fab: Fab | None = None) -> "Job":
        """On this laminate and by this process, or on its own, with what each supplies to the other."""
        substrate, names_fab = substrate or self.substrate, self.names_fab or fab is not None
        fab = fab or (self.fab if names_fab else usual_fab(substrate))
        return replace(self, substrate=substrate and fab.surfaced(substrate), fab=fab, names_fab=names_fab)
