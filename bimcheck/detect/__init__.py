"""Finds the anchors among a model's shapes, and groups them into embedments.

The stages, in order:

    federate    joins the files into one model                  alignment, duplicates, overlaps,
                                                                  duplicate_bars
    copies      places what the model repeats, which then       repeats
                needs none of the next three stages
    recognise   decides which rods are anchors                  sockets, coaxial, crossings,
                                                                  flanges, probing, candidate,
                                                                  classify, likeness
    grouping    gathers the anchors of each plate           bare_plates
    depths      measures each group from its concrete face      ends, heads, pockets
    assemble    runs those four, and looks round the result    contacts, voids, leftovers

`rods` and `modelled` hold the records that pass between the stages, and `limits` the figures that
decide what is an anchor. `axes`, `hooks`, `plate_steel` and `attachment` describe a finished
embedment in plan.

Lengths are in mm. "Diameters" are those of the rod in question. Two things that are within `JOINT`
(3 mm) of each other touch.
"""
