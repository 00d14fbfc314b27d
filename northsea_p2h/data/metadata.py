"""What a variable or band holds, and at what height, by its attributes and then by its name."""

import re
from collections.abc import Mapping
from typing import Any, Literal

from northsea_p2h.data.tables.labels import height_in, height_in_metres

Attributes = Mapping[Any, Any]
Role = Literal["speed", "u", "v"]
Quantity = Literal["speed", "weibull_a", "weibull_k", "component", "pressure_level", "other"]

# Matched against a name in lower case, without its height and separators.
_NAMES: dict[Role, str] = {
    "speed": "ws|wspd|wspeed|wnd|wind|windspeed|windspd|speed|speedlml|si|ff|sfcwind",
    "u": "u|ua|uas|ulml|uwnd|uwind|windu|ugrd|xwind|eastwardwind|ucomponentofwind",
    "v": "v|va|vas|vlml|vwnd|vwind|windv|vgrd|ywind|northwardwind|vcomponentofwind",
}
_STANDARD_NAMES: dict[Role, str] = {
    "speed": "wind_speed",
    "u": "(surface_)?(eastward|x)_wind",
    "v": "(surface_)?(northward|y)_wind",
}
_TITLES = ("long_name", "description", "GRIB_COMMENT", "standard_name")
_NOT_THE_WIND = re.compile(
    r"gust|\b(max|min)imum|\bmax\b|\bstd|deviation|variance|percentile|anomal|power density|stress"
    r"|\bcurrents?\b|water velocity|vertical (wind|velocity)|^(?!.*speed).*\bdirection\b"
)
_NOT_ITS_NAME = re.compile("gust|max|min|std|neutral|^[uv]10+n$")
_PRESSURE = re.compile(r"\d ?(hpa|pa|mb|mbar|millibars?)\b|isobaric|pressure level|\bisbl\b")
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)(?:m(?![a-z]))?")
_PIXEL_SIZE = re.compile(r"\d+ ?m\w* (resolution|grid|pixel|cell)|resolution( of)? \d+ ?m")
_HIGHEST_IN_WORDS_M = 500
"""A larger number in a name or a title is a pressure or the size of a pixel."""


def title(name: str, attrs: Attributes) -> str:
    """The file's own words for a variable."""
    words = (str(attrs.get(key, "")).strip() for key in _TITLES)
    return next((text for text in words if text not in ("", "unknown")), name)


def _words(attrs: Attributes, *keys: str) -> str:
    text = " ".join(str(attrs[key]) for key in keys if key in attrs)
    return re.sub(r"[_\[\]]|\bunknown\b", " ", text.lower()).strip()


def role_by_name(name: str) -> Role | None:
    bare = re.sub("[^a-z]", "", _NUMBER.sub("", _PRESSURE.sub("", name.lower())))
    return next((role for role, names in _NAMES.items() if re.fullmatch(names, bare)), None)


def twin(name: str) -> str:
    """The same text for both components of one wind."""
    return re.sub("eastward|northward|[uvxy]", "*", name.lower())


def wind_role(name: str, attrs: Attributes) -> Role | None:
    """Whether this is the wind's speed or one of its components."""
    if _NOT_THE_WIND.search(_words(attrs, *_TITLES)):
        return None
    by_name = role_by_name(name)
    if by_name is None and _NOT_ITS_NAME.search(name.lower()):
        return None
    standard = str(attrs.get("standard_name", ""))
    return next((r for r, s in _STANDARD_NAMES.items() if re.fullmatch(s, standard)), by_name)


def states_pressure(name: str, attrs: Attributes) -> bool:
    keys = (*_TITLES, "GRIB_typeOfLevel", "GRIB_SHORT_NAME", "level_desc", "level_type")
    return bool(_PRESSURE.search(f"{name.lower()} {_words(attrs, *keys)}"))


def stated_quantity(name: str, attrs: Attributes) -> Quantity | None:
    """What a map of wind holds. None if the file doesn't say."""
    said, called = _words(attrs, *_TITLES), _words({"": name}, "")
    if states_pressure(name, attrs):
        return "pressure_level"
    for text in (said, "" if "mean wind speed" in said else called):
        if re.search("weib|(scale|shape) (parameter|factor)", text) and "mean wind" not in text:
            scale = re.search(r"scale|lambda|(\b|weib(ull)?)[ac](?![a-z])", text)
            shape = re.search(r"shape|(\b|weib(ull)?)k(?![a-z])", text)
            if scale or shape:
                return "weibull_k" if shape else "weibull_a"
    extreme = re.search(r"time: (max|min|standard|var)", _words(attrs, "cell_methods"))
    if extreme or _NOT_THE_WIND.search(said or called):
        return "other"
    role = wind_role(name, attrs)
    if role == "speed" or re.search("wind ?speed", said):
        return "speed"
    return "component" if role and (said or len(name) > 1) else None


def height_in_attributes_m(attrs: Attributes) -> float | None:
    keys = ["height", "height_m", "NETCDF_DIM_height"]
    if "heightAbove" in str(attrs.get("GRIB_typeOfLevel")):
        keys.append("GRIB_level")
    text = _PIXEL_SIZE.sub(" ", _words(attrs, *_TITLES, "level_desc"))
    numbers = (float(n) for key in keys for n in _NUMBER.findall(_words(attrs, key)))
    return next(filter(None, map(_if_height, (*numbers, height_in_metres(text)))), None)


def height_in_name_m(name: str) -> float | None:
    return _if_height(height_in(name))


def _if_height(number: float | None) -> float | None:
    return number if number and 1 <= number < _HIGHEST_IN_WORDS_M else None
