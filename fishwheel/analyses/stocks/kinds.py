"""The one place where a study's kind of stock is told."""

from assess.chunks import Runner, serial
from fishwheel.analyses.stocks.stock import StudyStock
from fishwheel.study.loading import Study
from surveys.errors import InputError


def kind_of(study: Study) -> type[StudyStock]:
    """The class of the study's stock. Only its own code is loaded, as some need the compiler."""
    if study.salmon or study.regression:
        from fishwheel.analyses.stocks.salmon import SalmonRunStock

        return SalmonRunStock
    if study.production:
        from fishwheel.analyses.stocks.production import ProductionStock

        return ProductionStock
    if study.source:
        from fishwheel.analyses.stocks.catch_age import CatchAgeStock

        return CatchAgeStock
    if study.stock:
        from fishwheel.analyses.stocks.given import GivenNumbersStock

        return GivenNumbersStock
    return StudyStock


def study_stock(
    study: Study, *, bootstrap: int | None = None, seed: int = 1, runner: Runner = serial
) -> StudyStock:
    """The study's stock. Nothing is read or fitted until it is asked for."""
    kind = kind_of(study)
    if bootstrap is not None and not kind.fitted:
        raise InputError.of("--bootstrap has no effect: this study has no fit.", "Remove it.")
    return kind(study, seed, bootstrap, runner)


def fitted_stock(study: Study, *, bootstrap: int | None, seed: int, runner: Runner) -> StudyStock:
    """The stock of a study that is asked for its fit."""
    if not (kind := kind_of(study)).fitted:
        raise InputError.at(
            study.path,
            "this study has no [[source]] tables and no [production], so there is nothing to fit.",
            "To see a study that has, try: fishwheel init catch-age DIR",
        )
    return kind(study, seed, bootstrap, runner)


def variant_stock(stock: StudyStock, name: str, bootstrap: int | None) -> StudyStock:
    """The stock of another variant of the same study, which may be of another kind."""
    study = stock.study.with_variant(name)
    return kind_of(study)(study, stock.seed, bootstrap, stock.runner)
