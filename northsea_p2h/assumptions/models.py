"""The formulas that a part of a set can name."""

from northsea_p2h.economics.links import CheapestLink
from northsea_p2h.economics.maintenance.vessels import Vessels
from northsea_p2h.economics.parts import cables, hydrogen, pipes, platforms, storage, turbines
from northsea_p2h.economics.parts.base import Part
from northsea_p2h.economics.parts.electrolyser import Electrolyser, SizingPart
from northsea_p2h.economics.parts.trunks import SharedPipeline, TrunkCompressor
from northsea_p2h.economics.pipes.sized_pipe import SizedPipe

MODELS: dict[str, type[Part]] = {
    "linear": Part,
    "log_turbine": turbines.LogTurbine,
    "monopile": turbines.Monopile,
    "tabulated_monopile": turbines.TabulatedMonopile,
    "at_reference_depth": turbines.AtReferenceDepth,
    "array_cables": cables.ArrayCables,
    "ac_cables": cables.AcCables,
    "dc_cables": cables.DcCables,
    "cheapest_link": CheapestLink,
    "fixed_platform": platforms.FixedPlatform,
    "share_of_component": platforms.ShareOfComponent,
    "island": platforms.Island,
    "electrolyser": Electrolyser,
    "sizing": SizingPart,
    "compressor": hydrogen.Compressor,
    "desalination": hydrogen.Desalination,
    "export_pipe": pipes.ExportPipe,
    "array_pipes": pipes.ArrayPipelines,
    "pressure_drop_pipe": pipes.PressureDropPipe,
    "standard_pipe": pipes.StandardPipe,
    "sized_pipe": SizedPipe,
    "trunk": SharedPipeline,
    "trunk_compressor": TrunkCompressor,
    "cavern": storage.Cavern,
    "cavern_compressor": storage.CavernCompressor,
    "battery": storage.Battery,
    "vessels": Vessels,
}
"""The class behind each value of a part's `model`."""
