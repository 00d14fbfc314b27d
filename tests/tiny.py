"""A sea of a few hundred cells off the German coast, and small settings for every option."""

import json

from northsea_p2h import Scenario

BOUNDS = (6.6, 54.2, 7.1, 54.5)
HUB = {
    "depth_m": 40,
    "distance_km": 150,
    "capacity_factor": 0.5,
    "farms": [{"capacity_mw": 2000}],
    "hydrogen_shares": [0.5],
}


def write_features(path, kind, shapes):
    """GeoJSON from pairs of coordinates and attributes."""
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": attributes}
        for at, attributes in shapes
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def option_keys(folder):
    """For each option, the keys of a scenario that switch it on."""
    gas = {"name": "trunk", "medium": "Gas", "size_in": 30, "status": "Active"}
    line = write_features(
        folder / "gas.geojson", "LineString", [([(6.8, 54.4), (7.43, 53.68)], gas)]
    )
    (folder / "platforms.csv").write_text(
        "name,lon,lat,category,weight_sub,cessation_year\nheavy,6.8,54.4,Fixed steel,35000,2026\n"
    )
    (folder / "demands.csv").write_text("name,country,demand_twh\nsteel,DE,2\n")
    ring = [(6.7, 54.3), (6.9, 54.3), (6.9, 54.4), (6.7, 54.4), (6.7, 54.3)]
    zone = write_features(folder / "zone.geojson", "Polygon", [([ring], {"name": "zone"})])
    wacc = {"finance.wacc": {"low": 0.02, "high": 0.1}}
    return {
        "demands": {"demands": folder / "demands.csv"},
        "reserve": {"limits": {"electricity_reserve_gw": 0.1}},
        "sizing": {"sizing": {}},
        "reuse": {
            "reuse": {"pipelines": {"path": line}, "platforms": {"path": folder / "platforms.csv"}}
        },
        "maintenance": {"maintenance": {}},
        "replacing_maintenance": {"maintenance": {"coupling": "replace"}},
        "uncertainty": {"uncertainty": {"draws": 16, "inputs": wacc, "target_eur_per_kg": 2}},
        "hub": {"hub": HUB},
        "projects": {"projects": {"path": zone}},
        "wakes": {"wakes": {"model": "regional", "built_gw": 2}},
        "landing_limits": {"landing_limits": {"point_gw": 2}},
        "sized_pipe": {"overrides": {"parts.sized_pipeline.enabled": True}},
        "country": {"countries": ["DE"], "routes": {"method": "straight", "land_at_home": True}},
        "money": {"overrides": {"currency": "GBP=0.85", "price_year": 2024}},
    }


def scenario_with(folder, options):
    """Clusters are small, so that there are several, and routes are straight, which is quick."""
    keys, overrides = option_keys(folder), {"layout.cluster_mw": 1200}
    chosen = {key: value for name in options for key, value in keys[name].items()}
    for name in options:
        overrides |= keys[name].get("overrides", {})
    chosen |= {"years": [2030], "configurations": ["offshore", "hvdc"], "overrides": overrides}
    return Scenario(grid={"bounds": BOUNDS}, **{"routes": {"method": "straight"}} | chosen)
