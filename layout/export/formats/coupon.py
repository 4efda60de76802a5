"""The test coupon as a KiCad project."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.kicad_board import board_bytes
    from stripwright.layout.export.kicad_project import RULES, project_bytes
    from stripwright.layout.export.kicad_schematic import schematic_bytes

    return {
        ".kicad_pcb": board_bytes(order.coupon, order.settings.kicad),
        ".kicad_pro": project_bytes(order.coupon),
        ".kicad_dru": RULES,
        **({".kicad_sch": schematic_bytes(order.coupon)} if order.board.chips else {}),
    }


FORMAT = Format(
    "coupon",
    write,
    {
        ".kicad_pcb": "KiCad test board with connectors",
        ".kicad_pro": "KiCad project of the test board",
        ".kicad_dru": "KiCad design rules of the test board",
        ".kicad_sch": "KiCad schematic of the test board",
    },
    of_parts=(".kicad_sch",),
    draws="grown",
    heeds=("through_line", "layers"),
    groups=("default", "kicad"),
    rank=50,
)
