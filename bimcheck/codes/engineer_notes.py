"""What no model can show, and the report leaves to the engineer: pairs of clause and text."""

NOTES_349 = (
    ("D.2.4", "Loads that are mainly high-cycle fatigue are not covered."),
    ("D.2.5", "The member itself must be checked for the forces from its embedments."),
    (
        "D.3.3",
        "Post-installed anchors need independent tests in cracked concrete under earthquake loads.",
    ),
    (
        "D.3.7, D.3.9",
        "Specify the steel and its tests. A ductile anchor with a reduced section must "
        "yield elsewhere first, or have two diameters of thread in the load path.",
    ),
    ("D.3.10, D.3.11", "No increase in strength was taken for impact or impulse."),
    (
        "D.5.2.6",
        "Reinforcement must control the cracks; uncracked concrete must be shown by analysis.",
    ),
    (
        "D.8.3, D.8.7",
        "Drawings must state the minimum edge distance; for drilled anchors it is at least "
        "twice the aggregate size.",
    ),
    (
        "D.9",
        "Installation, inspection and the welding procedure need their own specifications.",
    ),
    ("D.12", "Grouted embedments need qualified grout and tests."),
    ("ACI 318 D.3.3", "The methods do not hold in plastic hinge zones."),
)

# ACI 318-25.
REINFORCED_BREAKOUT = (
    "17.1.9, 25.4.11",
    "The reinforced breakout, in which concrete and bars act together, is not covered; "
    "their strengths were never added.",
)


def notes_318(
    scope: str, hinge: str, qualified: str, installation: str
) -> tuple[tuple[str, str], ...]:
    """The notes for the engineer that all editions of ACI 318 share, with one edition's clauses."""
    return (
        (scope, "High-cycle fatigue and impact loads are not covered."),
        (hinge, "The methods do not hold in plastic hinge zones."),
        (
            qualified,
            "Post-installed anchors must be qualified by tests, for cracked concrete and "
            "earthquakes where these apply.",
        ),
        (
            installation,
            "Installation and inspection need their own specifications; drawings must state "
            "the least edge distance, for drilled anchors at least twice the aggregate size.",
        ),
        (
            "General",
            "The member itself must be checked for the forces from its anchors; uncracked "
            "concrete must be shown by analysis.",
        ),
    )
