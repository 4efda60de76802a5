"""A dimensioned drawing of the finished copper."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.drawing import drawing_sheet
    from stripwright.layout.export.pdf import pdf_bytes
    from stripwright.layout.export.svg import svg_bytes

    sheet = drawing_sheet(order.board, order.fab, order.name, order.dimensions)
    return {"-drawing.pdf": pdf_bytes(sheet), "-drawing.svg": svg_bytes(sheet)}


FORMAT = Format(
    "drawing", write, {"-drawing.pdf": "dimensioned drawing", "-drawing.svg": "dimensioned drawing"}, rank=90
)
