"""Alerts and vehicles for `messages.message`."""


def alert(*selectors, header="Take care", **fields):
    """`header` is a text, or texts by language."""
    texts = {"": header} if isinstance(header, str) else header
    translations = [{"language": language, "text": text} for language, text in texts.items()]
    named = {"informed_entity": list(selectors), "header_text": {"translation": translations}}
    return {"alert": named | fields}


def vehicle(trip_id, cars=(), **fields):
    """`cars` are percentages, from the front."""
    details = [
        {"carriage_sequence": number, "occupancy_percentage": percent}
        for number, percent in enumerate(cars, start=1)
    ]
    return {"vehicle": {"trip": {"trip_id": trip_id}, "multi_carriage_details": details, **fields}}
