"""The `[projects]` table of a scenario. docs/places.md explains each key."""

from northsea_p2h.scenario.layers import Layer


class Projects(Layer):
    """Polygons, each priced as a wind farm of its own."""

    name_field: str | None = None
    capacity_field: str | None = None
    """In MW. A project with 0 or nothing there has the set's power density."""
