ROUTES = {
    **dict.fromkeys(["study-repairable", "study-risk-factors", "study-figures"], "viewer"),
}
