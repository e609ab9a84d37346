"""The Väisälä interference comparator, after Kneißl and Eichhorn 1959.

A length is carried as its excess over the nominal metres, in metres: a thousandth of a
micrometre in the first metre is almost half a micrometre at 432 m.
"""
