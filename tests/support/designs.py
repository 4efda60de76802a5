"""The microstrip examples, each designed once a test run."""

from functools import cache
from pathlib import Path

from support.remembered import built

ROOT = Path(__file__).parents[2]
EXAMPLES = tuple(sorted(path.stem for path in (ROOT / "examples").glob("*.yaml") if path.stem != "bars"))
MATCHES = "match", "transformer", "lc-match"
COMPONENTS = "divider", "hybrid", "rat-race", "coupler", "bias-tee", *MATCHES
FILTERS = tuple(name for name in EXAMPLES if name not in ("diplexer", *COMPONENTS))
IN_A_POUR = "lumped", "coupled-lc", "lc-match"


def example_path(name):
    return (Path(__file__).parent if name == "edge-coupled" else ROOT / "examples") / f"{name}.yaml"


@cache
def example_design(name, tune="none", with_yield=False):
    return built(example_path(name), tune, with_yield)
