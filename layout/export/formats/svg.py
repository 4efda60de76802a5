"""The mask at true size, as SVG."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.svg import svg_bytes
    from stripwright.layout.export.true_size import true_size_sheet

    return {".svg": svg_bytes(true_size_sheet(order.mask, order.name, order.settings))}


FORMAT = Format("svg", write, {".svg": "artwork at true size"}, draws="mask", rank=80)
