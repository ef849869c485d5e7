"""What every section of a study file is built from."""

from typing import Annotated, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field


def ordered(limits: tuple[float, float]) -> tuple[float, float]:
    if limits[0] > limits[1]:
        raise ValueError("the least value comes first")
    return limits


Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Range = Annotated[tuple[float, float], AfterValidator(ordered)]
Polygon = Annotated[tuple[tuple[float, float], ...], Field(min_length=3)]
Layer = Annotated[int, Field(ge=1)]
Layers = Annotated[tuple[Layer, Layer], AfterValidator(ordered)]


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    def changed(self, **changes: object) -> Self:
        """A validated copy with other values."""
        return self.model_validate({**dict(self), **changes})
