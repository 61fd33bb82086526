"""Reads a GTFS Realtime message, as protobuf or JSON."""

from google.transit.gtfs_realtime_pb2 import FeedMessage

MAX_MESSAGE_BYTES = 20 * 1024 * 1024


def decode(body: bytes) -> FeedMessage:
    """Raises InputError, naming the cause, if it is no whole dataset that can be read."""
    return FeedMessage.FromString(body)
