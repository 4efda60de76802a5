"""Our own coupon as the solver's board, by the way that anybody's goes."""

from dataclasses import replace

from stripwright.layout.board.model import Board
from stripwright.layout.mounting.coupon import Coupon
from stripwright.layout.readers.pcb import shapes
from stripwright.layout.readers.pcb.finder import find_filter
from stripwright.layout.readers.pcb.model import Choice, Hole, Pcb


def coupon_board(coupon: Coupon) -> Board:
    """From the outer end of one connector's land to each other's, or from via to via for a buried filter."""
    board, buildup = coupon.board, coupon.buildup
    holes = [*board.artwork.vias, *coupon.stitches, *coupon.risers]
    layers = [
        [
            *grounds,
            *(shapes.disc(via.at, coupon.fab.via_pad / 2) for via in (*coupon.stitches, *coupon.risers)),
        ]
        for grounds in coupon.grounds
    ]
    layers[buildup.filter_at] += [*board.artwork.copper, *(pad.shape for pad in coupon.footprint.pads)]
    layers[buildup.filter_at] += [shapes.stroke(track.points, track.width) for track in coupon.tracks]
    layers[0] += [land for launch in coupon.launches for land in (launch.signal, *launch.grounds)]
    layers[-1] += [land for launch in coupon.launches for land in coupon.lands_under(launch)]
    copper = tuple(map(shapes.united, layers))
    pcb = Pcb(tuple(buildup.names), copper, tuple(Hole(via.at, via.drill) for via in holes), coupon.outline)
    ports = [each.at for each in (coupon.risers or coupon.launches)[: len(board.ports)]]
    found = find_filter(pcb, Choice(ports=ports), board.substrate).board
    return replace(found, substrate=board.substrate, chips=board.chips, impedance=board.impedance)
