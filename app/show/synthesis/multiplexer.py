"""An LC multiplexer as text and as JSON."""

from stripwright.base.printing import hz, table
from stripwright.show.synthesis.json import Json, check_json, ladder_json
from stripwright.show.synthesis.text import Step, checks_text, ladder_text, steps_text
from stripwright.show.synthesis.transfer_text import number_text
from stripwright.synth.multiplexer import LumpedMultiplexer


def multiplexer_text(found: LumpedMultiplexer) -> str:
    steps = []
    for number, channel in enumerate(found.channels, 1):
        own, values = channel.specification, [[f"g{k}", number_text(g)] for k, g in enumerate(channel.g, 1)]
        name = f"Channel {number}, {own.response} {' to '.join(map(hz, own.passband))}"
        steps += [
            Step(
                f"{name}: singly terminated prototype of order {len(values)}, from the junction",
                table(values),
            ),
            Step(
                f"Channel {number}: LC ladder from the junction, trimmed beside the others",
                ladder_text(channel.ladder),
            ),
        ]
    return steps_text([*steps, Step("Response of the ladders in parallel", checks_text(found.checks))])


def multiplexer_json(found: LumpedMultiplexer) -> Json:
    return {
        "channels": [
            {
                "order": len(each.g),
                "g": each.g,
                "ripple_db": each.specification.edge_loss,
                "ladder": ladder_json(each.ladder),
            }
            for each in found.channels
        ],
        "source_ohm": found.specification.impedance,
        "load_ohm": found.specification.impedance,
        "response": {"met": found.met, "checks": [check_json(check) for check in found.checks]},
    }
