"""The baseline: ifcopenshell's stock read of the files named, on two threads."""

import sys

import ifcopenshell
import ifcopenshell.geom

for path in sys.argv[1:]:
    model = ifcopenshell.open(path)
    iterator = ifcopenshell.geom.iterator(ifcopenshell.geom.settings(), model, 2)
    more = iterator.initialize()
    while more:
        iterator.get()
        more = iterator.next()
