"""Wind speed from one height to another."""

import math

from northsea_p2h.common.settings import Positive, Settings, Share


class Shear(Settings):
    """The log law up to the blending height and the power law above it (Fernandes 2020, ch. 3).

    Attributes
    ----------
    roughness_m : float
        The roughness length of the log law, in m.
    blending_height_m : float
        Where the two laws meet, in m above the sea.
    exponent : float
        That of the power law.

    Examples
    --------
    >>> round(p2h.Shear(exponent=0.1).factor(100, 150), 3)
    1.041
    """

    roughness_m: Positive = 0.0001
    blending_height_m: Positive = 60.0
    exponent: Share = 0.115

    def factor(self, from_m: float, to_m: float) -> float:
        """The speed at `to_m` over the speed at `from_m`."""
        return self._profile(to_m) / self._profile(from_m)

    def _profile(self, height_m: float) -> float:
        blend_m = self.blending_height_m
        if height_m < blend_m:
            return math.log(height_m / self.roughness_m) / math.log(blend_m / self.roughness_m)
        return (height_m / blend_m) ** self.exponent
