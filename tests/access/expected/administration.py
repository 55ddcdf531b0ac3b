ROUTES = {"preferences": "viewer"}
