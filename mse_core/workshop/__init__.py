"""Rooms: what a group was shown, who took part, what they said and what was decided."""
