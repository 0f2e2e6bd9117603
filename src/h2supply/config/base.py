"""What every part of the configuration schema is built from."""

import os
from pathlib import Path
from typing import Annotated, Any, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationInfo,
    field_validator,
)

_PACKAGE = Path(__file__).resolve().parents[1]
# An installed package carries the workflow inside it; a checkout has it two folders up.
WORKFLOW_DIR = _PACKAGE / "_workflow" if (_PACKAGE / "_workflow").is_dir() else _PACKAGE.parents[1]
BUNDLED_DIR = WORKFLOW_DIR / "resources" / "bundled"


def is_bundled(path: str | os.PathLike[str] | None, folder: str = "") -> bool:
    return Path(path or "").resolve().is_relative_to(BUNDLED_DIR / folder)


class Section(BaseModel):
    """A part of the configuration. The docstring under a field is its entry in the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        # Reading those doubles the time of importing the schema, which the workflow does without.
        use_attribute_docstrings="H2SUPPLY_WORKFLOW" not in os.environ,
        defer_build=True,
    )

    @field_validator("*", mode="before")
    @classmethod
    def _numbers_are_not_truths(cls, value: Any, info: ValidationInfo) -> Any:
        kind = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (kind, *get_args(kind)):
            raise ValueError(f"must be a number or text, not {str(value).lower()}")
        return value


def _expand(path: str, info: ValidationInfo) -> str:
    data_dir = (info.context or {}).get("data_dir", "data")
    path = path.replace("{bundled}", str(BUNDLED_DIR)).replace("{data_dir}", data_dir)
    return str(Path(path).expanduser())


def as_list(value: Any) -> Any:
    """Let a single value stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1)]

File = Annotated[str, AfterValidator(_expand)]
"""A path, which may start with `{bundled}` or `{data_dir}`."""


def _is_hook(text: str) -> str:
    file, _, function = text.rpartition(":")
    if not (file and function.isidentifier()):
        raise ValueError(f"name a Python file and a function in it, like mine.py:f, not '{text}'")
    return text


Hook = Annotated[File, AfterValidator(_is_hook)]
"""A function of the user's, as `file.py:function`."""
Files = Annotated[list[File], BeforeValidator(as_list)]


class Asset(Section):
    lifetime_years: Positive
    """Years over which the investment is repaid."""
    om_share: Share
    """Yearly operation and maintenance, as a share of the investment. Under the thesis's costing,
    as a share of the annuity."""
