"""The closures that the operator has entered."""

from core.network.disruption import Disruption
from core.network.model import Network
from core.storage.session import Session


async def current_closures(session: Session, network: Network, now: int) -> tuple[Disruption, ...]:
    """Those that have not ended."""
    return ()
