"""What every table of a study file has in common."""

from pydantic import BaseModel, ConfigDict


class StudySection(BaseModel):
    """A table of a study file: unknown keys are errors, and no value changes type."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True, allow_inf_nan=False)
