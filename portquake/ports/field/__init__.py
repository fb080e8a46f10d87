"""One earthquake's shaking everywhere, from its source, intensities and PSI together. All of it is ours."""

from portquake.ports.field.conditioned import ShakingField, condition
from portquake.ports.field.extent import LEAST_DRAWN_PSI, Extent

__all__ = ["LEAST_DRAWN_PSI", "Extent", "ShakingField", "condition"]
