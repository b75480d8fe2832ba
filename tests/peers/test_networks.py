"""With the same weights, Sotto's networks give PyTorch's outputs, gradients and steps.

PyTorch works in double precision here. An error is measured against the size of its whole array.
"""

import network_peers as peers
import numpy as np
import pytest
import torch
from network_bridge import Network

torch.set_num_threads(1)
pytestmark = pytest.mark.filterwarnings("ignore:Using padding")

OUTPUT_TOLERANCE = 1e-4
GRADIENT_TOLERANCE = 1e-3

# Name, channels, length, classes, rate.
SHAPES = [
    ("eegnet", 14, 768, 16, 256),
    ("eegnet", 19, 203, 2, 125),  # an odd kernel, a second block of channels, and steps left over
    ("eegnet", 14, 55, 3, 0),  # a matrix of features
    ("eegnet", 3, 5, 2, 0),
    ("deep4net", 14, 768, 16, 256),
    ("deep4net", 4, 128, 2, 128),  # too short for the full geometry
    ("video-cnn", 14, 6, 3, 0),
]


def error_of(ours, theirs, floor=0.0):
    theirs = theirs.detach().numpy()
    return np.linalg.norm(ours - theirs) / max(np.linalg.norm(theirs), floor)


def assert_arrays_match(flat, views, tolerance):
    """A later batch norm cancels the gradient of an earlier one, so that gets a floor."""
    floor = 0.01 * max(view.norm().item() for view in views)
    errors = [
        error_of(*pair, floor) for pair in zip(peers.cut_like(flat, views), views, strict=True)
    ]
    assert max(errors) < tolerance, errors


def unsettle(ours):
    """Moves the scales and shifts off 1 and 0, where a mistake could hide."""
    noise = np.random.default_rng(1).normal(size=ours.weights.shape)
    ours.weights[:] += noise * np.where(ours.weights == 1, 0.3, 0.05 * (ours.weights == 0))


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_outputs_and_gradients(shape, vectors):
    with Network(*shape, batch=5) as ours:
        unsettle(ours)
        model = peers.twin(ours, torch.float64)
        inputs, labels = ours.made_up(5)
        arranged = peers.arranged(ours, inputs).double()

        outputs = model(arranged)
        torch.nn.functional.cross_entropy(outputs, torch.from_numpy(labels).long()).backward()
        assert error_of(ours.outputs(inputs, labels), outputs) < OUTPUT_TOLERANCE
        gradients = peers.in_sotto_order(model, lambda weight: weight.grad)
        assert_arrays_match(ours.gradients, gradients, GRADIENT_TOLERANCE)

        if peers.norms(model):
            assert_arrays_match(ours.statistics, peers.statistics(model), OUTPUT_TOLERANCE)
        assert error_of(ours.outputs(inputs), model.eval()(arranged)) < OUTPUT_TOLERANCE


@pytest.mark.parametrize("optimiser", [torch.optim.Adam, torch.optim.SGD])
def test_ten_steps_with_weight_decay_end_at_the_same_weights(optimiser):
    """One batch holds every trial, so the order of shuffling cannot matter."""
    with Network("eegnet", 6, 128, 2, 64, batch=8) as ours:
        unsettle(ours)
        model = peers.twin(ours, torch.float64)
        start = ours.weights.copy()
        inputs, labels = ours.made_up(8)
        data = peers.arranged(ours, inputs).double(), torch.from_numpy(labels).long()
        theirs = optimiser(model.parameters(), lr=0.01, weight_decay=0.1)
        for steps in range(10):
            peers.make_pass(model, theirs, *data, 8, steps=steps)
        ours.train(inputs, labels, 10, 0.01, 0.1, optimiser is torch.optim.SGD)
        end = torch.cat([view.flatten() for view in peers.in_sotto_order(model)])
        assert error_of(ours.weights - start, end - torch.from_numpy(start)) < GRADIENT_TOLERANCE
        assert_arrays_match(ours.statistics, peers.statistics(model), GRADIENT_TOLERANCE)


def test_a_scalp_image_follows_its_electrodes():
    with Network("video-cnn", 14, 3, 2, 0, batch=2) as ours:
        shares = ours.statistics.reshape(32, 32, 14).copy()
    inside = shares.sum(2) > 0
    assert np.allclose(shares.sum(2)[inside], 1)
    assert inside.mean() == pytest.approx(np.pi / 4, abs=0.02)
    # T7 and T8 lie at 0.8 of the head's radius, left and right; AF3 is in front and O2 behind.
    assert shares[15, 3, 4] > 0.99 and shares[15, 28, 9] > 0.99
    assert shares[:16, :16, 0].max() > 0.99 and shares[16:, 16:, 7].max() > 0.99
