"""The mask as DXF, with its holes, outline and notes."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.dxf import dxf_bytes

    settings = order.settings
    return {settings.dxf_ending: dxf_bytes(order.mask, settings.dxf_version, settings.dxf_unit)}


FORMAT = Format(
    "dxf",
    write,
    {".dxf": "drawing for CAD, DXF"},
    draws="mask",
    heeds=("dxf_version", "dxf_unit"),
    groups=("default",),
    rank=20,
)
