ROUTES = {
    "asset-labels": "viewer",
    "scan": "viewer",
    "phone": "viewer",
    "phone-pack": "viewer",
    "phone-orders": "viewer",
    "outbox-sender": "viewer",
    "outbox-failure": "technician",
    "outbox-reading": "technician",
    "outbox-step": "technician",
}
OUTSIDE = {"manifest": "public", "service-worker": "public", "no-signal": "public"}
