"""The mask at true size, as PDF."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.pdf import pdf_bytes
    from stripwright.layout.export.true_size import true_size_sheet

    return {".pdf": pdf_bytes(true_size_sheet(order.mask, order.name, order.settings))}


FORMAT = Format("pdf", write, {".pdf": "artwork at true size"}, draws="mask", rank=70)
