"""Vehicle positions, for the messages of updates.py."""


def position(vehicle_id, lat, lon, bearing=None, label=None, made=None, **trip):
    """`made` is its timestamp."""
    place = {"latitude": lat, "longitude": lon, "bearing": bearing}
    vehicle = {"id": vehicle_id, "label": label}
    return {"vehicle": {"trip": trip, "position": place, "vehicle": vehicle, "timestamp": made}}
