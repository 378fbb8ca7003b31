"""The [salmon] and [[regression]] tables of a study file."""

from fishwheel.study.section import StudySection


class RegressionSection(StudySection):
    name: str


class SalmonSection(StudySection):
    unit: str = "fish"
