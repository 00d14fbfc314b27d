"""The base of all validated settings, and its error messages."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from northsea_p2h.common.errors import InputError, suggest

Share = Annotated[float, Field(ge=0, le=1)]
Loss = Annotated[float, Field(ge=0, lt=1)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]


class Settings(BaseModel):
    """Frozen values. An unknown key is an error that suggests the nearest one."""

    # Most classes are not used in a given run, so each is built only when it first is.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, Mapping):
            fields = cls.model_fields
            for key, value in data.items():
                if key not in fields:
                    raise ValueError(f"unknown key '{key}'. {suggest(str(key), fields)}")
                # pydantic would read true as 1.
                if isinstance(value, bool) and fields[key].annotation in (float, int):
                    raise ValueError(f"{key} must be a number, not {str(value).lower()}.")
        return data

    @classmethod
    def parse(cls, data: Any, origin: object, prefix: str = "", **context: Any) -> Self:
        """Validate `data`, or raise an InputError that names `origin` and each faulty key."""
        try:
            return cls.model_validate(data, context=context)
        except ValidationError as error:
            raise explain(error, origin, prefix) from None


def explain(error: ValidationError, origin: object, prefix: str = "") -> InputError:
    faults = dict.fromkeys(_explain(fault, prefix) for fault in error.errors())
    return InputError(f"{origin}: " + "\n".join(list(faults)[:5]))


def _explain(fault: Any, prefix: str) -> str:
    # Members of a union appear in the location under their type's name, which is not a key.
    steps = [s for s in fault["loc"] if isinstance(s, int) or not ("[" in s or s in _TYPE_NAMES)]
    key = prefix + "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s}" for s in steps)
    key, value = key.lstrip("."), fault["input"]
    if fault["type"] == "value_error":
        return (f"{key}: " if key else "") + str(fault["ctx"]["error"])
    if fault["type"] == "missing":
        return f"{key} is missing. Add it."
    if fault["type"] in ("model_type", "dict_type"):
        if isinstance(value, list):
            return f"{key} is one table. Write [{key}], with single brackets."
        table = re.sub(r"\[\d+\]", "", key).replace(".path", ".NAME")
        return f"{key} = {value!r}: it should be a table. Write [{table}], and its keys below it."
    if fault["type"] == "path_type":
        return f"{key} = {value!r}: it should be one file's path. Give each file its own table."
    message = fault["msg"].replace("Input should", "it should")
    limit = fault.get("ctx", {}).get("le", fault.get("ctx", {}).get("lt", 2))
    if limit <= 1 and isinstance(value, int | float) and 1.5 * limit < value <= 100 * limit:
        message += f". It is a fraction: for {value:g} %, write {value / 100:g}"
    return f"{key} = {value!r}: {message}."


_TYPE_NAMES = {"str", "int", "float", "bool", "constrained-float", "constrained-int"}
