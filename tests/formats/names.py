"""Lists today's public names, in the form of public_names.toml."""

import contextlib
import dataclasses
import inspect
import io
import json
import typing
from pathlib import Path

import pandas as pd
import pydantic
import pyogrio
import typer.main
import xarray as xr

import northsea_p2h as p2h
from northsea_p2h.cli import app, main
from tests.tiny import HUB, scenario_with

EXAMPLES = Path(__file__).parents[2] / "data_catalog" / "scenarios"
SITE = {"depth_m": 30, "distance_km": 100, "capacity_factor": 0.55}
_SITE = ("--depth", 30, "--distance", 100, "--capacity-factor", 0.55, "--config", "offshore")
_FIRST_OPTIONS = ("demands", "reserve", "sizing", "reuse", "maintenance", "uncertainty", "hub")


def every_option(folder):
    return scenario_with(folder, _FIRST_OPTIONS)


def arguments(function):
    """Each name, with its position if it can be given by position, and with its default."""
    found, given = [], inspect.signature(function).parameters.values()
    for position, one in enumerate(p for p in given if p.name != "self"):
        found.append(one.name)
        if one.kind is one.POSITIONAL_OR_KEYWORD:
            found.append(f"{one.name} at {position}")
        if one.default is not one.empty:
            found.append(f"{one.name} optional")
        elif one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL):
            found.append(f"{one.name} required")
    return found


def members(name, thing):
    """The attributes of a result, and the arguments of its methods."""
    fields = [f.name for f in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
    names = sorted(n for n in {*dir(type(thing)), *fields} if not n.startswith("_"))
    methods = (n for n in names if inspect.isfunction(getattr(type(thing), n, None)))
    return {name: names} | {f"{name}.{n}": arguments(getattr(thing, n)) for n in methods}


def python_names():
    exported = {name: getattr(p2h, name) for name in p2h.__all__}
    exported |= {f"Scenario.{n}": getattr(p2h.Scenario(), n) for n in ("from_file", "changed")}
    functions = {n: arguments(f) for n, f in exported.items() if inspect.isroutine(f)}
    return {"northsea_p2h": sorted(p2h.__all__), **functions}


def command_names(command=None, name="northsea-p2h"):
    command = command or typer.main.get_command(app)
    flags = [flag for one in command.params for flag in one.opts if flag.startswith("-")]
    positions = [one for one in command.params if not one.opts[0].startswith("-")]
    found = {name: flags + [f"argument {i}" for i in range(len(positions))]}
    for word, inner in getattr(command, "commands", {}).items():
        found |= command_names(inner, f"{name} {word}")
    return found


def scenario_keys(model=p2h.Scenario, name="scenario"):
    found = {name: [field.alias or key for key, field in model.model_fields.items()]}
    for key, field in model.model_fields.items():
        for inner in _within(field.annotation):
            if isinstance(inner, type) and issubclass(inner, pydantic.BaseModel):
                found |= scenario_keys(inner, f"{name}.{key}")
            elif typing.get_origin(inner) is typing.Literal:
                found[name] += [f"{key} = {word}" for word in typing.get_args(inner)]
    return found


def _within(annotation):
    yield annotation
    for inner in typing.get_args(annotation):
        yield from _within(inner)


def part_keys(models):
    """The keys of every part, and those that each model adds."""
    common = list(models["linear"].model_fields)
    own = {name: [k for k in m.model_fields if k not in common] for name, m in models.items()}
    return dict(sorted((own | {"linear": common}).items()))


def set_keys(names):
    """What `--set` takes. A key is listed once, under the first set that has it."""
    found, seen = {}, set()
    for name in names:
        lines = printed("assumptions", name, "--keys").splitlines()
        found[name] = []
        for key in (line.split(" = ")[0] for line in lines):
            table, _, last = key.rpartition(".")
            if key not in seen:
                found.setdefault(f"{name} {table}".strip(), []).append(last)
            seen.add(key)
    return found


def output_names(folder):
    files = [p.relative_to(folder) for p in sorted(folder.rglob("*")) if p.is_file()]
    files = [path for path in files if not path.parts[0].startswith(".")]
    found = {"files": [path.as_posix() for path in files]}
    for path in files:
        if path.suffix == ".csv":
            found[path.as_posix()] = list(pd.read_csv(folder / path, nrows=0))
    for layer in pyogrio.list_layers(folder / "clusters.gpkg")[:, 0]:
        fields = pyogrio.read_info(folder / "clusters.gpkg", layer)["fields"]
        found[f"clusters.gpkg {layer}"] = list(fields)
    with xr.open_dataset(folder / "results.nc", decode_timedelta=False) as maps:
        for name, data in maps.data_vars.items():
            group = f"results.nc {data.attrs.get('group', '')}".strip()
            found.setdefault(group, []).append(f"{name}({', '.join(data.dims)})")
    summary, provenance = (
        json.loads((folder / f"{name}.json").read_text("utf-8"))
        for name in ("summary", "provenance")
    )
    provenance |= dict.fromkeys(("scenario", "assumptions", "files", "versions"))
    return found | {"summary.json": keys(summary), "provenance.json": keys(provenance)}


def returned_names(results, folder):
    """Of what the functions return, and of what the commands print as JSON."""
    hub = p2h.Scenario(assumptions="bakker-2024", years=[2030], hub=HUB)
    returned = {
        "Results": results,
        "Results.plot": results.plot,
        "site()": p2h.site("offshore", **SITE),
        "simulate()": p2h.simulate("offshore", **SITE),
        "sensitivity()": p2h.sensitivity(site=SITE, sweep={"finance.wacc": [0.03, 0.05]}),
        "compare()": p2h.compare(results, results),
        "rank()": p2h.rank(EXAMPLES / "rank-designs.csv"),
        "hub()": p2h.hub(hub),
        "pipeline_flow()": p2h.pipeline_flow(80, 0.5, 50, 30_000),
    }
    found = {}
    for name, thing in returned.items():
        found |= members(name, thing)
        for key, value in vars(thing).items() if name.endswith("()") else ():
            if isinstance(value, pd.DataFrame) and not key.startswith("_"):
                found[f"{name}.{key}"] = list(value)
            elif key in ("summary", "about"):
                found[f"{name}.{key}"] = keys(value)
    pipe = ("--length-km", 80, "--bore-m", 0.5, "--inlet-bar", 50, "--flow-kg-h", 30_000)
    for command in (
        ("site", *_SITE),
        ("pipeline", *pipe),
        ("rank", EXAMPLES / "rank-designs.csv"),
        ("compare", folder / "out", folder / "out"),
    ):
        found[f"{command[0]} --json"] = keys(json.loads(printed(*command, "--json")))
    return found


def keys(document, prefix=""):
    """Dotted keys of a JSON document. The entries of a list count as one."""
    if isinstance(document, list):
        return list(dict.fromkeys(key for entry in document for key in keys(entry, prefix)))
    if not isinstance(document, dict):
        return []
    return [k for key, v in document.items() for k in (prefix + key, *keys(v, f"{prefix}{key}."))]


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main([str(word) for word in words])
    return out.getvalue()
