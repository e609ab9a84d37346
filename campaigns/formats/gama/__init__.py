"""Networks in the XML of GNU Gama's program gama-local."""

from campaigns.formats.gama.reading import GamaFile, read
from campaigns.formats.gama.writing import write

__all__ = ["GamaFile", "read", "write"]
