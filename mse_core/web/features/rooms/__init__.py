"""The web side of rooms: the phones' routes, the facilitator's commands and the slides."""
