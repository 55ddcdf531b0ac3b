ROUTES = {"organisation-export": "admin", "organisation-download": "admin", "organisation-delete": "admin"}
