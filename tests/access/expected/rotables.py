ROUTES = {
    "meter-event": "planner",
    "reading-held": "viewer",
    "reading-review": "planner",
    "api:reading-review": "planner",
}
