"""The study-file table of next season's forecast."""

from fishwheel.study.section import StudySection


class ForecastSection(StudySection):
    pass
