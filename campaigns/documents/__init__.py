"""Numbers, tables and drawings, as pages and PDFs show them."""

from campaigns.documents.blocks import (
    MOST_ROWS,
    Block,
    Box,
    Boxes,
    Column,
    Document,
    Heading,
    Listing,
    Picture,
    Table,
    Text,
    cut_short,
    listing,
)

__all__ = [
    "MOST_ROWS",
    "Block",
    "Box",
    "Boxes",
    "Column",
    "Document",
    "Heading",
    "Listing",
    "Picture",
    "Table",
    "Text",
    "cut_short",
    "listing",
]
