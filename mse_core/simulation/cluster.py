"""Send blocks to a Dask cluster. The cache, the order and the results stay on this computer."""

import contextlib
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace

from mse_core.errors import InputError
from mse_core.kernels.layout import Array
from mse_core.simulation.blocks import Block
from mse_core.simulation.pool import MAX_THREADS

_SECONDS_TO_CONNECT = 10
_BLOCKS_PER_CORE = 3


@dataclass(frozen=True)
class Cluster:
    compute: Callable[[Block], Array]
    threads: int
    """How many blocks to have under way, so that no worker waits on the network."""


def _on_worker(block: Block, key: str) -> Array:
    if replace(block, case=replace(block.case)).key != key:
        raise InputError(
            "A worker has another version of mse-workshop, NumPy or the rule's package."
        )
    return block.compute()


@contextlib.contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError(
            "--scheduler needs Dask: install this package's 'distributed' extra."
        ) from None
    try:
        client = Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot reach a Dask scheduler at {address}: {error}") from None

    def compute(block: Block) -> Array:
        name = f"block-{uuid.uuid4().hex}"
        try:
            return client.submit(_on_worker, block, block.key, key=name).result()
        except (ImportError, KilledWorker, OSError, CancelledError) as error:
            raise InputError(f"The cluster could not run a block: {error!r}") from None

    with client:
        try:
            client.wait_for_workers(1, _SECONDS_TO_CONNECT)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers.") from None
        yield Cluster(compute, min(_BLOCKS_PER_CORE * sum(client.nthreads().values()), MAX_THREADS))
