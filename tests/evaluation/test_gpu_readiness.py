"""What a CPU can show of a GPU's frames. The tests in tests/gpu compile them."""

import os

import jax
import numpy as np
import pytest
from support import ROOT, random_sea, run_python

import wavefield as wf
from wavefield.evaluation import evaluator
from wavefield.kernels import numerics
from wavefield.kernels.direct import points_in_a_table

AXES = {"x": np.arange(33.0), "y": np.arange(20.0)}
LEVELS = np.linspace(-20, 0, 40)


@pytest.fixture
def compilations():
    events = []

    def listen(event, duration, **_):
        if event.endswith("backend_compile_duration"):
            events.append(event)

    jax.monitoring.register_event_duration_secs_listener(listen)
    yield events
    jax.monitoring.unregister_event_duration_listener(listen)


def bytes_of(tree):
    return sum(leaf.nbytes for leaf in jax.tree.leaves(tree))


@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_a_new_frame_or_a_like_sea_compiles_nothing(method, compilations, device):
    def planned(seed):
        sea = wf.jonswap(hs=3, tp=9, spread=25).realize(256, depth=40, seed=seed)
        return wf.evaluator(sea, **AXES, z=[0, -3], fields=["eta", "u", "position_z"], method=method)

    step = planned(0)
    step(0.0)
    assert compilations
    compilations.clear()
    assert not np.array_equal(step(1)["eta"], step(1e6)["eta"])
    planned(1)(2.0)
    assert not compilations


@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_only_the_phases_move_each_frame(method, monkeypatch, device):
    monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())  # a CPU's kernels read the host's arrays where they are
    sea = random_sea(300)
    step = wf.evaluator(sea, **AXES, z=LEVELS, fields=["eta", "total_pressure"], method=method, stretching="wheeler")
    step(0.0)
    moved, put = [], jax.device_put
    monkeypatch.setattr(jax, "device_put", lambda tree, device: moved.append(bytes_of(tree)) or put(tree, device))
    with jax.transfer_guard("disallow"):  # of any transfer to the device that is not counted here
        frame = step(1.0)
    assert sum(moved) == 4 * len(sea)
    assert all(isinstance(field, jax.Array) and field.devices() == {device} for field in frame.values())


@pytest.mark.parametrize("method", ["gridding", "direct"])
def test_a_second_order_frame_too_moves_only_the_free_waves_phases(method, monkeypatch, compilations, device):
    monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())
    sea = random_sea().second_order()
    step = wf.evaluator(sea, **AXES, z=-1, fields=["eta", "u"], method=method)
    step(0.0)
    compilations.clear()
    moved, put = [], jax.device_put
    monkeypatch.setattr(jax, "device_put", lambda tree, device: moved.append(bytes_of(tree)) or put(tree, device))
    with jax.transfer_guard("disallow"):
        step(1.0)
    assert moved == [4 * len(sea)] and not compilations


@pytest.mark.parametrize("method", ["separable", "gridding", "direct"])
def test_a_frame_reads_nothing_back(method, monkeypatch):
    """A CPU's arrays are on the host already, so no guard sees them read. A traced frame has no values to read."""
    monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())
    fields = ["eta", "total_pressure"]
    step = wf.evaluator(random_sea(300), **AXES, z=LEVELS, fields=fields, method=method, stretching="wheeler")
    assert jax.eval_shape(lambda: step(1.0))["total_pressure"].shape == (40, 20, 33)
    finish = evaluator.finish_fields
    monkeypatch.setattr(evaluator, "finish_fields", lambda sums, *rest: finish(jax.tree.map(np.asarray, sums), *rest))
    with pytest.raises(jax.errors.TracerArrayConversionError):
        jax.eval_shape(lambda: step(1.0))


def test_planning_as_a_gpu_changes_every_plan(monkeypatch):
    def sizes():
        def planned(method, side):
            return wf.evaluator(random_sea(3000), x=np.arange(side), y=np.arange(side), method=method)._grids[0]

        separable, gridding, direct = (planned(method, 40) for method in ("separable", "gridding", "direct"))
        product, spreading = (grid._plan_plane(*grid.tiles[0][1:]) for grid in (separable, gridding))
        table = points_in_a_table(1e9, 3000, direct.blocks.platform)
        return (
            product.planes_at_once,
            spreading.waves_at_once,
            table,
            len(planned("gridding", 1300).tiles),
            planned("auto", 64).method,
        )

    with jax.default_device(jax.devices("cpu")[0]):
        on_a_cpu = sizes()
        monkeypatch.setattr(numerics, "_PLANNED_AS_CPU", set())
        assert all(ours != theirs for ours, theirs in zip(on_a_cpu, sizes(), strict=True))


def test_large_grids_shard_over_several_devices():
    program = """
        import jax, numpy as np, wavefield as wf
        from support import assert_matches, random_sea

        assert len(jax.devices()) == 4
        sea, x, options = random_sea(40), np.arange(530.0), {"z": [0, -2], "fields": ["eta", "u"]}
        for y in (np.arange(512.0), np.arange(515.0), np.arange(513.0) ** 1.01):
            expected = wf.reference.sample(sea, x=x[::101], y=y, time=3.0, **options)
            frame = wf.evaluator(sea, x=x, y=y, method="gridding" if len(y) == 515 else "auto", **options)(3.0)
            assert len(frame["u"].devices()) == 4
            if len(y) == 512:
                assert [shard.data.shape for shard in frame["u"].addressable_shards] == [(2, 128, 530)] * 4
            for got in (frame, wf.sample(sea, x=x, y=y, time=3.0, **options)):
                assert_matches(sea, {name: np.asarray(got[name])[..., ::101] for name in got}, expected)
        second = random_sea(6).second_order(1.0)
        frame = wf.evaluator(second, x=x, y=y, method="separable")(3.0)
        assert len(frame["eta"].devices()) == 4
        expected = wf.reference.sample(second, x=x[::101], y=y, time=3.0)
        assert_matches(second, {"eta": np.asarray(frame["eta"])[:, ::101]}, expected)
        assert len(wf.evaluator(sea, x=x)(0)["eta"].devices()) == 1
        with jax.default_device(jax.devices()[2]):
            assert wf.evaluator(sea, x=x, y=y)(0)["eta"].devices() == {jax.devices()[2]}
        print("sharded")
    """
    flags = {
        "XLA_FLAGS": f"{os.environ.get('XLA_FLAGS', '')} --xla_force_host_platform_device_count=4",
        "JAX_PLATFORMS": "cpu",
    }
    assert run_python(program, cwd=ROOT / "tests", **flags) == "sharded\n"
