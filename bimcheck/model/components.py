"""The components of a load."""

# The columns of a load: forces, moments, and a shear whose direction is not known.
COMPONENTS = ("Vx", "Vy", "N", "Mx", "My", "T", "V")
