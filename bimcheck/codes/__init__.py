"""The provisions of the codes: a module for each failure mode, and the editions as data.

Docstrings cite ACI 349-06 Appendix D unless they name another edition; `editions.py` gives every
edition's clause numbers. Values are in mm, N and MPa, and `symbols.py` says what each symbol means.

    Clause          Subject                              Module
    D.2, D.4.2.2    Scope and size limits                scope
    D.3.1           Forces on the anchors                load_path
    D.3.5           The cap on f'c                       concrete, subject
    D.3.6           Ductility                            ductility, ductility_margin,
                                                         ductility_standing, rating
    D.4.1           Design strength against load         strength, tension, shear
    D.4.2.1         Anchor reinforcement                 reinforcement, bars, development,
                                                         held_by_legs, legs, leg_development
    D.4.4, D.4.5    Strength-reduction factors           phi_factors, subject
    318-25 17.5.4   The factor psi_a                     anchor_factor
    D.4.6           Bearing on shear lugs                lug_bearing
    D.5.1, D.6.1    Steel strength                       steel
    D.5.2           Concrete breakout in tension         breakout, breakout_inputs,
                                                         overload, clusters
    318-25 17.6.2.7 The factor psi_cm,N                  compression_field
    D.5.3           Pullout                              pullout
    D.5.4           Side-face blowout                    blowout, bent_rows
    318-11 D.5.5    Bond of adhesive anchors             bond, sustained
    D.6.2           Concrete breakout in shear           shear_breakout, shear_surfaces,
                                                         shear_to_edges, edge_loads, stagger
    RD.6.2.1        The rows that carry the shear        carriers, carrying_rows, shear_on_anchors
    D.6.2.7         Edge reinforcement                   edge_reinforcement, edge_bar_notes
    D.6.3           Pryout                               pryout
    D.7             Interaction                          interaction, separate_interaction
    D.8             Spacing, edge distance, thickness    detailing
    D.10            Plates                               plates, plate_table, plate_bending,
                                                         plate_bearing, plate_overhang
    D.11            Shear lugs and shear friction        lugs, lug_breakout, shear_friction
    D.11.2          The edge of an inset plate           lug_plate_edge

Start reading at `verdict.check_embedments`. It sorts `Subject`s into `Batch`es that come under the
same rules. Each failure mode works its `Formula`s in a `CalculationTable` and returns `ModeTable`s,
which cover all the embedments and load cases at once. A rare mode is worked as one `Mode`, and is
then stacked into such a table. `Strengths` sets the modes against their demands, and reports each
embedment's worst of each kind as a `Check`.

The code has no rule for embedments that share concrete. `neighbours` applies the claims that the
`shared_*` modules find, and `sharing_table` weighs them. A table that several modes need, such as
`alike_anchors`, `edges_of` or `neighbours_of`, is made once for a batch by `per_batch`.
"""
