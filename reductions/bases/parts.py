"""The formulas and constants of base measurement that a convention chooses."""

from reductions.conventions import Part

SIGL, JORDAN = "Sigl and Herzog", "Jordan 1896"

SPAN_FORMULA = Part(
    "span_formula",
    "Correction of a wire's span",
    choices={
        "exact": "Exact elastic catenary",
        "tarczy-hornoch": "Tárczy-Hornoch",
        "gigas": "Gigas",
    },
    default="exact",
    shipped={"munich-1958": "tarczy-hornoch"},
)
# Gigas's formula comes with constants of its own, whatever the wire.
GIGAS_CATENARY = Part(
    "gigas_catenary_m", "Gigas: catenary parameter", "m", (100, 2000), default=575.0
)
GIGAS_STRAIN = Part(
    "gigas_strain_ppm",
    "Gigas: stretch under tension, P/(E·Q)",
    "ppm",
    (10, 2000),
    default=1e6 * 10 / (16_000 * 2.14),
)
LEGAL_METRE = Part(
    "legal_metre_log7",
    "Legal to international metre (Helmert: 57.7)",
    "log7",
    (0, 200),
    default=58.0,
)

PARTS = (SPAN_FORMULA, GIGAS_CATENARY, GIGAS_STRAIN, LEGAL_METRE)
