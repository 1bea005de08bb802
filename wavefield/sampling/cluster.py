"""A run on dask.distributed: each worker computes chunks and writes their Zarr chunks itself.

Workers may join during a run, and the blocks of one that dies go to the others. A block that fails is tried three more
times. The tests run CPU workers on one machine, and cover neither GPU workers nor a network file system.
"""

import itertools
import logging
import uuid
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import TYPE_CHECKING

from wavefield.errors import InputError
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.lazy import shared_task
from wavefield.sampling.outputs.zarr_store import ChunkFiles

if TYPE_CHECKING:
    from distributed import Client

_CONNECT_SECONDS = 10
# Enough to keep a large cluster busy, and few enough that the scheduler's memory stays flat.
_TASKS_AT_ONCE = 2048
# A shared disk or a busy GPU may fail for a moment.
_RETRIES = 3


@contextmanager
def connect_to_scheduler(address: str) -> Iterator["Client"]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs dask.distributed; run: pip install 'wavefield[cluster]'") from None
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError("the address is empty")
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at {address!r:.80} ({error}); "
            "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
        ) from None
    # The client logs a traceback when it loses the scheduler, which the run reports in one line.
    logger = logging.getLogger("distributed.client")
    disabled, logger.disabled = logger.disabled, True
    try:
        with client:
            yield client
    finally:
        logger.disabled = disabled


def write_on_cluster(client: "Client", files: ChunkFiles, chunks: Iterable[Chunk], advance: Callable[[], None]) -> None:
    """Have the workers write the chunks. The scheduler hands a lost worker's to another, and retries a failed one."""
    from distributed import KilledWorker, as_completed
    from distributed.client import ClosedClientError
    from distributed.comm import CommClosedError

    run = uuid.uuid4().hex
    shared = client.compute(shared_task(files))
    # Earlier chunks first, so that a worker stays on one tile and keeps its tables.
    tasks = (
        client.submit(_write_chunk, shared, chunk, key=f"chunk-{run}-{number}", priority=-number, retries=_RETRIES)
        for number, chunk in enumerate(chunks)
    )
    running = as_completed(itertools.islice(tasks, _TASKS_AT_ONCE), loop=client.loop)
    try:
        for task in running:
            task.result()
            task.release()  # or it would be redone if its worker died later
            advance()
            running.update(list(itertools.islice(tasks, 1)))
    except KilledWorker as error:
        raise OSError(None, "several workers died on one block; give them more memory, or lower --memory") from error
    except (CancelledError, ClosedClientError, CommClosedError) as error:
        raise OSError(None, "the scheduler went away or cancelled the work") from error
    except ImportError as error:
        raise OSError(None, f"the cluster lacks a package ({error}); install wavefield on every machine") from error


def _write_chunk(files: ChunkFiles, chunk: Chunk) -> None:
    if not files.store.is_dir():
        raise InputError(
            f"a worker cannot see {files.store.parent}; write to a disk that every worker has at the same path"
        )
    if not files.has(chunk):
        files.write(chunk, files.job.compute(chunk))
