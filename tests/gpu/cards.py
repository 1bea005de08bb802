"""The cards that kernels are compiled for, from NVIDIA's published figures."""

from functools import cache
from typing import NamedTuple

import jax
from jax.experimental import topologies


class Card(NamedTuple):
    name: str
    capability: tuple[int, int]
    multiprocessors: int
    units: int  # for float32, in each multiprocessor
    threads: int  # in each multiprocessor
    clock: float  # GHz, boosted
    bandwidth: int  # GB/s
    memory: int  # GiB
    cache: int  # MiB, of the second level
    shared: tuple[int, int]  # KiB: the most for a block, and for a multiprocessor

    @property
    def rates(self):
        """The most flops, and bytes, a nanosecond."""
        return 2 * self.multiprocessors * self.units * self.clock, self.bandwidth

    @property
    def usable_bytes(self):
        """JAX takes three quarters of a card."""
        return 0.75 * self.memory * 2**30


CONSUMER = Card("RTX 2060", (7, 5), 30, 64, 1024, 1.68, 336, 6, 3, (64, 64))
DATA_CENTRE = Card("A100", (8, 0), 108, 64, 2048, 1.41, 1555, 40, 40, (163, 164))
CARDS = CONSUMER, DATA_CENTRE


@cache
def sharding_on(card):
    """Arguments that have this sharding make JAX compile for the card."""
    description = f"""
        platform_name: "CUDA"
        device_description_str: "{card.name}"
        runtime_version {{ major: 12 minor: 9 }}
        dnn_version_info {{ major: 9 minor: 10 }}
        gpu_device_info {{
            cuda_compute_capability {{ major: {card.capability[0]} minor: {card.capability[1]} }}
            core_count: {card.multiprocessors}
            fpus_per_core: {card.units}
            clock_rate_ghz: {card.clock}
            device_memory_size: {card.memory * 2**30}
            memory_bandwidth: {card.bandwidth * 10**9}
            l2_cache_size: {card.cache * 2**20}
            shared_memory_per_block: {48 * 2**10}
            shared_memory_per_block_optin: {card.shared[0] * 2**10}
            shared_memory_per_core: {card.shared[1] * 2**10}
            threads_per_warp: 32
            threads_per_block_limit: 1024
            threads_per_core_limit: {card.threads}
            registers_per_block_limit: {2**16}
            registers_per_core_limit: {2**16}
            block_dim_limit_x: {2**31 - 1}
            block_dim_limit_y: {2**16 - 1}
            block_dim_limit_z: {2**16 - 1}
        }}
    """
    topology = topologies.get_topology_desc(platform="cuda", target_config=description, topology="1x1x1")
    return jax.sharding.SingleDeviceSharding(topology.devices[0])
