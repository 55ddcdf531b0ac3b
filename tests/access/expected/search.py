ROUTES = {"search": "viewer"}
