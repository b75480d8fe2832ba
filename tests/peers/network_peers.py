"""The three networks in PyTorch, layer by layer as their papers give them.

`in_sotto_order` lists views of a model's weights, or of their gradients, in the order and layout of
Sotto's flat array.
"""

import copy

import numpy as np
import torch
from torch import nn


class EEGNet(nn.Sequential):
    """Takes [trial][1][channel][step]."""

    def __init__(self, channels, length, classes, kernel, dropout):
        first = min(4, length)
        second = min(8, length // first)

        def ending(pool):
            return nn.BatchNorm2d(16), nn.ELU(), nn.AvgPool2d((1, pool)), nn.Dropout(dropout)

        super().__init__(
            nn.Conv2d(1, 8, (1, kernel), padding="same", bias=False),
            nn.BatchNorm2d(8),
            nn.Conv2d(8, 16, (channels, 1), groups=8, bias=False),
            *ending(first),
            nn.Conv2d(16, 16, (1, 16), padding="same", groups=16, bias=False),
            nn.Conv2d(16, 16, 1, bias=False),
            *ending(second),
            nn.Flatten(),
            nn.Linear(16 * (length // first // second), classes),
        )


class Deep4Net(nn.Sequential):
    """Takes [trial][1][channel][step]. Batch norm would cancel any bias of a convolution."""

    def __init__(self, channels, length, classes, kernel, pool, stride, filters, dropout):
        layers = [
            nn.Conv2d(1, filters[0], (1, kernel), bias=False),
            nn.Conv2d(filters[0], filters[0], (channels, 1), bias=False),
        ]
        for block, count in enumerate(filters):
            if block > 0:
                convolution = nn.Conv2d(filters[block - 1], count, (1, kernel), bias=False)
                layers += [nn.Dropout(dropout), convolution]
            layers += [nn.BatchNorm2d(count), nn.ELU(), nn.MaxPool2d((1, pool), (1, stride))]
            length = (length - kernel + 1 - pool) // stride + 1
        super().__init__(*layers, nn.Flatten(), nn.Linear(filters[-1] * length, classes))


class VideoCNN(nn.Module):
    """Takes [trial][window][band][row][column]."""

    def __init__(self, classes, dropout):
        super().__init__()
        layers, planes = [], 3
        for convolutions, filters in (4, 32), (2, 64), (1, 128):
            for _ in range(convolutions):
                layers += [nn.Conv2d(planes, filters, 3, padding=1), nn.ReLU(inplace=True)]
                planes = filters
            layers.append(nn.MaxPool2d(2))
        self.stack = nn.Sequential(*layers)
        hidden = nn.Dropout(dropout), nn.Linear(2048, 512), nn.ReLU()
        self.head = nn.Sequential(*hidden, nn.Dropout(dropout), nn.Linear(512, classes))

    def forward(self, videos):
        images = videos.flatten(0, 1).contiguous(memory_format=torch.channels_last)
        frames = self.stack(images).flatten(1).unflatten(0, videos.shape[:2])
        return self.head(frames.max(1).values)


def in_sotto_order(model, part=lambda weight: weight.data):
    views, channels = [], 1
    layers = [layer for layer in model.modules() if hasattr(layer, "weight")]
    for index, layer in enumerate(layers):
        weight = part(layer.weight)
        if isinstance(layer, nn.Linear):
            weight = weight.unflatten(1, (channels, -1)).permute(2, 1, 0)
        elif isinstance(layer, nn.Conv2d):
            is_split = isinstance(model, Deep4Net) and index == 1
            weight = weight.permute(1, 2, 3, 0) if is_split else weight.permute(2, 3, 1, 0)
        channels = len(layer.weight)
        views += [weight] if layer.bias is None else [weight, part(layer.bias)]
    return views


def norms(model):
    return [layer for layer in model.modules() if isinstance(layer, nn.BatchNorm2d)]


def statistics(model):
    return [each for norm in norms(model) for each in (norm.running_mean, norm.running_var)]


def cut_like(flat, views):
    pieces = np.split(flat, np.cumsum([view.numel() for view in views])[:-1])
    return [piece.reshape(view.shape) for piece, view in zip(pieces, views, strict=True)]


def twin(ours, dtype=torch.float32):
    """The PyTorch model with the same shape and weights as one of Sotto's."""
    sizes = ours.channels, ours.length, ours.classes, ours.kernel
    if ours.name == "eegnet":
        model = EEGNet(*sizes, ours.dropout)
    elif ours.name == "deep4net":
        model = Deep4Net(*sizes, ours.pool, ours.stride, ours.filters, ours.dropout)
    else:
        model = VideoCNN(ours.classes, ours.dropout)
    views = in_sotto_order(model)
    for view, values in zip(views, cut_like(ours.weights, views), strict=True):
        view.copy_(torch.from_numpy(values))
    return model.to(dtype)


def arranged(ours, inputs):
    """Sotto's inputs as its twin takes them. The video CNN's images are made here."""
    if ours.name != "video-cnn":
        return torch.from_numpy(inputs.swapaxes(1, 2).copy())[:, None]
    images = inputs @ ours.statistics.reshape(-1, ours.channels).T
    return torch.from_numpy(images).reshape(len(inputs), -1, 3, 32, 32)


def make_pass(model, optimiser, inputs, labels, batch, weights=None, steps=0):
    """One pass in shuffled batches of near equal size. Returns the count of steps so far."""
    model.train()
    for chosen in torch.randperm(len(inputs)).tensor_split(-(-len(inputs) // batch)):
        steps += 1
        for norm in norms(model):
            norm.momentum = max(1 / steps, 0.1)
        optimiser.zero_grad()
        nn.functional.cross_entropy(model(inputs[chosen]), labels[chosen], weights).backward()
        optimiser.step()
    return steps


def fit(model, training, validation, passes, patience, batch, rate):
    """As in Sotto, classes count equally, and the pass with the best validation loss stays."""
    optimiser = torch.optim.Adam(model.parameters(), rate)
    best, steps = (np.inf, 0, None), 0
    for number in range(passes):
        steps = make_pass(model, optimiser, *training, batch, 1 / training[1].bincount(), steps)
        with torch.no_grad():
            outputs = model.eval()(validation[0])
        loss = nn.functional.cross_entropy(outputs, validation[1], 1 / validation[1].bincount())
        if loss < best[0]:
            best = loss, number, copy.deepcopy(model.state_dict())
        if number - best[1] >= patience:
            break
    model.load_state_dict(best[2])
    return model.eval()
