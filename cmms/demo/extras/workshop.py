"""Plans, checklists, requests and work orders for the rail fleet and the press shop. All of it is invented."""

ORDER = 20


def populate(slug: str) -> None:
    if slug in ("rail-fleet", "press-shop"):
        from cmms.demo.workshop.work import fill_workshop

        fill_workshop(is_rail=slug == "rail-fleet")
