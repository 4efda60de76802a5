"""The ideal network of a divider, a hybrid, a coupler, a match or a bias tee, as text and as JSON."""

from dataclasses import asdict
from typing import Any

from stripwright.engine.synthesis import ComponentStudy
from stripwright.show.synthesis.text import checks_text, sections_text


def component_text(found: ComponentStudy) -> str:
    heading = f"{found.name}: {found.topology}, order {found.order}, of ideal lines and parts"
    return "\n\n".join([heading, sections_text(found.network), checks_text(found.checks)])


def component_json(found: ComponentStudy) -> dict[str, Any]:
    def present(own: Any) -> dict[str, Any]:
        return {key: value for key, value in asdict(own).items() if value is not None}

    network = found.network
    pairs = zip(network.sections, network.wiring, strict=True)
    return {
        "name": found.name,
        "topology": found.topology,
        "order": found.order,
        "sections": [present(own) | {"nodes": [k + 1 for k in nodes]} for own, nodes in pairs],
        "ladder": [present(own) for ladder in network.ladders for own in ladder.branches],
        "checks": [present(own) | {"met": own.met} for own in found.checks],
        "met": all(own.met for own in found.checks),
    }
