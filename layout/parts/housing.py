"""What a stack and its enclosure ask of placed parts."""

from collections.abc import Sequence
from dataclasses import replace

from stripwright.base.errors import UnrealisableError
from stripwright.layout.board.model import Chip, Port, Via
from stripwright.layout.parts.joints import TOUCHING
from stripwright.layout.parts.model import Fan, Part, Strip
from stripwright.substrates.model import Substrate

# A feed may shrink to fit a box, but it must leave a junction's field room to fade, and hold a pin.
_SHORTEST_DEPTHS, _SHORTEST = 2, 1e-3


def require_buildable(parts: Sequence[Part], substrate: Substrate) -> None:
    stack = substrate.stack
    kind = next((part.kind for part in parts if isinstance(part, Chip)), None)
    if kind and substrate.above and not stack.is_exposed:
        raise UnrealisableError(f"its chip {kind}s cannot be soldered to copper that a layer `above` covers")
    if any(isinstance(part, Via) for part in parts) and stack.is_suspended:
        raise UnrealisableError(
            "its vias cannot cross the air `below` a suspended substrate to reach the ground"
        )


def fed_from_walls(parts: list[Part], substrate: Substrate, may_shorten: bool) -> list[Part]:
    """With two opposite feeds changed alike, so that they end on the walls if they can."""
    if not (box := substrate.walls):
        return parts
    ports = [part for part in parts if isinstance(part, Port)]
    feeds = {
        port: next(part for part in parts if isinstance(part, Strip) and abs(part.end - port.at) < TOUCHING)
        for port in ports
    }
    changed: dict[Part, Part] = {}
    for way, size in ((1, box.length), (1j, box.width)):
        own = [port for port in ports if port.facing in (way, -way)]
        if len({port.facing for port in own}) < 2:
            continue
        places = [(port.at / way).real for port in own]
        spare = min(_free_length(feeds[port], parts) for port in own) - max(
            _SHORTEST, _SHORTEST_DEPTHS * substrate.depth
        )
        longer = max((size - max(places) + min(places)) / 2, -max(spare, 0) * may_shorten)
        for port in own:
            end = port.at + port.facing * longer
            changed |= {port: replace(port, at=end), feeds[port]: replace(feeds[port], end=end)}
    return [changed.get(part, part) for part in parts]


def _free_length(feed: Strip, parts: Sequence[Part]) -> float:
    """How far the feed stands out beyond all other copper."""

    def reach(strip: Strip) -> float:
        side = 0.5j * strip.width * strip.direction
        return max(
            ((end + way * side) / feed.direction).real for end in (strip.start, strip.end) for way in (-1, 1)
        )

    others = [reach(part) for part in parts if isinstance(part, Strip) and part is not feed]
    fans = [part for part in parts if isinstance(part, Fan)]
    others += [(corner / feed.direction).real for fan in fans for corner in fan.corners]
    return min(feed.length, reach(feed) - max(others, default=-feed.length))
