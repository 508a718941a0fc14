"""Fit the net for danger to the model-written examples: python -m bench.net.

It takes a few minutes, and rewrites speech/understanding/_net.npz. No real line is used.
"""

import numpy as np

from bench.net.sayings import KINDS, lines, sayings
from speech.models import Kind, find_model
from speech.understanding._net_model import WEIGHTS, Encoder

MEMBERS = 3  # classifiers that are fitted apart and averaged, which steadies the result
FEATURES, EPOCHS, BATCH = 256, 8, 64
RATE, DECAY, DROPOUT, SMOOTHING = 3e-3, 0.1, 0.4, 0.03


def slopes(weights, batch, kinds, dice):
    """Of the cross-entropy, for a batch of sayings that each have a row for every token."""
    lengths = np.array([len(each) for each in batch])
    tokens = np.concatenate(batch).astype(np.float32)
    kept = dice.random((len(batch), tokens.shape[1]), np.float32) > DROPOUT
    tokens *= np.repeat(kept / np.float32(1 - DROPOUT), lengths, axis=0)
    features = np.maximum(tokens @ weights["hidden"] + weights["hidden_bias"], 0)
    strongest = np.maximum.reduceat(features, np.cumsum(lengths) - lengths)
    odds = np.exp(strongest @ weights["output"] + weights["output_bias"])
    wanted = np.eye(len(KINDS), dtype=np.float32)[kinds] * (1 - SMOOTHING) + SMOOTHING / len(KINDS)
    error = (odds / odds.sum(axis=1, keepdims=True) - wanted) / len(batch)
    counted = (features > 0) & (features == np.repeat(strongest, lengths, axis=0))
    back = np.where(counted, np.repeat(error @ weights["output"].T, lengths, axis=0), 0)
    return {
        "hidden": tokens.T @ back,
        "hidden_bias": back.sum(axis=0),
        "output": strongest.T @ error,
        "output_bias": error.sum(axis=0),
    }


def fit(encoded, kinds, seed):
    """By AdamW, at a rate that falls to nothing."""
    dice = np.random.default_rng(seed)
    weights = {
        "hidden": dice.normal(0, 0.05, (encoded[0].shape[1], FEATURES)).astype(np.float32),
        "hidden_bias": np.zeros(FEATURES, np.float32),
        "output": dice.normal(0, 0.05, (FEATURES, len(KINDS))).astype(np.float32),
        "output_bias": np.zeros(len(KINDS), np.float32),
    }
    mean, square = ({name: np.zeros_like(each) for name, each in weights.items()} for _ in range(2))
    order = np.concatenate([dice.permutation(len(kinds)) for _ in range(EPOCHS)])
    batches = np.array_split(order, len(order) // BATCH)
    for step, rows in enumerate(batches, 1):
        rate = RATE * (1 - step / len(batches))
        for name, slope in slopes(weights, [encoded[r] for r in rows], kinds[rows], dice).items():
            mean[name] += 0.1 * (slope - mean[name])
            square[name] += 0.001 * (slope**2 - square[name])
            size = np.sqrt(square[name] / (1 - 0.999**step)) + 1e-8
            weights[name] -= rate * (mean[name] / (1 - 0.9**step) / size + DECAY * weights[name])
    return weights


def averaged(members):
    """One wider classifier, whose output is the mean of theirs."""
    each = {name: [member[name] for member in members] for name in members[0]}
    return {
        "hidden": np.hstack(each["hidden"]),
        "hidden_bias": np.hstack(each["hidden_bias"]),
        "output": np.vstack(each["output"]) / len(members),
        "output_bias": np.mean(each["output_bias"], axis=0),
    }


def main():
    texts, kinds = map(np.array, zip(*sayings(), strict=True))
    encode = Encoder(find_model(Kind.SENTENCE))
    encoded = [encode(text).astype(np.float16) for text in texts]
    weights = averaged([fit(encoded, kinds, seed) for seed in range(MEMBERS)])
    np.savez_compressed(WEIGHTS, **{n: each.astype(np.float16) for n, each in weights.items()})
    counts = ", ".join(f"{n} {kind}" for kind, n in zip(KINDS, np.bincount(kinds), strict=True))
    print(f"{WEIGHTS}: {len(list(lines()))} examples gave {len(texts)} sayings: {counts}")


if __name__ == "__main__":
    main()
