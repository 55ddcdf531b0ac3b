"""A saved life study of the press pins."""

ORDER = 40


def populate(slug: str) -> None:
    if slug != "press-parts":
        return
    from reliability.models.studies import Study
    from reliability.services.studies import run_study, save_study

    run_study(save_study(Study(kind="life", inputs={"component": "PIN"})))
