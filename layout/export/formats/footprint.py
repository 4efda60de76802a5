"""The filter as a KiCad footprint, with its symbol."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.board.host import without_host
    from stripwright.layout.export.kicad_footprint import footprint_bytes
    from stripwright.layout.export.kicad_symbol import symbol_bytes

    has_vias = bool(without_host(order.board)[0].artwork.vias)
    return {
        ".kicad_mod": footprint_bytes(order.grown, order.fab, order.name, order.settings.kicad),
        ".kicad_sym": symbol_bytes(order.name, has_vias, len(order.board.ports)),
    }


FORMAT = Format(
    "footprint",
    write,
    {".kicad_mod": "KiCad footprint", ".kicad_sym": "KiCad symbol"},
    draws="grown",
    groups=("default", "kicad"),
    rank=40,
)
