"""Whisper's text decoder, run over a tree of sentences.

CTranslate2 scores each sentence from scratch, prompt and all, and cannot steer a search. Rival
readings differ by a word or two, so here they share everything up to the word where they part.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from speech._hearing.weights import Floats, decoder_weights

Tokens = tuple[int, ...]

_LIKELIEST = 6  # next tokens remembered at each node
_BLOCK = 64
_FEW_ROWS = 24
_LARGEST_BATCH = 128  # bounds the memory that one pass's logits take


class Decoder:
    """The weights. `end` is the end-of-text token; nothing above it or in `banned` is written."""

    def __init__(
        self, file: Path, end: int, banned: Iterable[int], aligners: Sequence[Sequence[int]]
    ) -> None:
        self._weights = decoder_weights(file)
        self.end = end
        self.heads = int(self._weights["num_heads"])
        self.layers = sum(name.endswith("ffn/linear_0/bias") for name in self._weights)
        # By layer, the heads whose attention follows the audio word by word.
        self.aligners = [[head for at, head in aligners if at == n] for n in range(self.layers)]
        self.embeddings = self._weights["embeddings/weight"]
        self.positions = self._weights["position_encodings/encodings"]
        self._words = self.embeddings[: -(-(end + 1) // _BLOCK) * _BLOCK]
        self._banned = np.array(
            [*(token for token in banned if token < end), *range(end + 1, len(self._words))]
        )

    def linear(self, rows: Floats, name: str) -> Floats:
        return _times(rows, self._weights[f"{name}/weight"]) + self._weights[f"{name}/bias"]

    def norm(self, rows: Floats, name: str) -> Floats:
        centred = rows - rows.mean(-1, keepdims=True)
        scaled: Floats = centred / np.sqrt((centred * centred).mean(-1, keepdims=True) + 1e-5)
        return scaled * self._weights[f"{name}/gamma"] + self._weights[f"{name}/beta"]

    def logits(self, rows: Floats) -> Floats:
        logits = _times(rows, self._words)
        logits[:, self._banned] = -np.inf
        return logits


@dataclass(frozen=True, slots=True)
class Node:
    """A sentence so far."""

    score: float  # its log probability, given the audio
    state: Floats
    total: float  # the log of the softmax's denominator for the next token
    likeliest: list[int]
    gaze: Floats  # where in the audio the next token is looked for: a weight for each frame
    slots: list[int]  # where its tokens' keys and values are kept


class Tree:
    """Every sentence tried so far against one piece of audio."""

    def __init__(self, decoder: Decoder, audio: Floats, prompt: Sequence[int]) -> None:
        self._decoder = decoder
        self._prompt = len(prompt)
        self._heard = []
        for layer in range(decoder.layers):
            both = decoder.linear(audio, f"layer_{layer}/attention/linear_1")
            self._heard.append([np.ascontiguousarray(part) for part in self._by_head(both, 2)])
        depth = audio.shape[1] // decoder.heads
        self._said = np.empty((decoder.layers, 2, decoder.heads, 512, depth), np.float32)
        self._used = 0
        slots = [list(range(count + 1)) for count in range(len(prompt))]
        states, gazes = self._forward(prompt, slots)
        self.idle_gaze: Floats = gazes[:-2].mean(0)
        self._nodes: dict[Tokens, Node] = {}
        self._add([()], states[-1:], gazes[-1:], slots[-1:])

    def __getitem__(self, sentence: Tokens) -> Node:
        return self._nodes[sentence]

    def after(self, sentence: Tokens, tokens: Sequence[int]) -> Floats:
        """The log probability of each token as the next of a sentence already grown."""
        node = self._nodes[sentence]
        return self._decoder.embeddings[list(tokens)] @ node.state - np.float32(node.total)

    def score(self, sentence: Tokens) -> float:
        """The log probability of a sentence that has been grown, or of one a token longer."""
        if sentence in self._nodes:
            return self._nodes[sentence].score
        return self[sentence[:-1]].score + float(self.after(sentence[:-1], sentence[-1:])[0])

    def ceiling(self, sentence: Tokens) -> float:
        """The most that a sentence could score, going by as much of it as has been grown."""
        while sentence[:-1] not in self._nodes:
            sentence = sentence[:-1]
        return self.score(sentence)

    def grow(self, sentences: Iterable[Tokens]) -> None:
        """Add these sentences, at the cost of only the tokens that are new."""
        new: dict[Tokens, None] = {}
        for sentence in sentences:
            while sentence not in self._nodes and sentence not in new:
                new[sentence] = None
                sentence = sentence[:-1]
        waiting = sorted(new, key=len)
        for first in range(0, len(waiting), _LARGEST_BATCH):
            batch = waiting[first : first + _LARGEST_BATCH]
            slots: dict[Tokens, list[int]] = {}
            for slot, sentence in enumerate(batch, self._used):
                stem = sentence[:-1]
                slots[sentence] = [*(slots[stem] if stem in slots else self[stem].slots), slot]
            paths = list(slots.values())
            self._add(batch, *self._forward([sentence[-1] for sentence in batch], paths), paths)

    def _add(
        self, sentences: list[Tokens], states: Floats, gazes: Floats, slots: list[list[int]]
    ) -> None:
        for sentence, state, logits, gaze, path in zip(
            sentences, states, self._decoder.logits(states), gazes, slots, strict=True
        ):
            peak = logits.max()
            # Tokens this far down add nothing to the sum, and they are most of them.
            near = np.flatnonzero(logits > peak - 14)
            total = float(peak + np.log(np.exp(logits[near] - peak).sum()))
            if len(near) > _LIKELIEST:
                near = near[np.argpartition(-logits[near], _LIKELIEST)[:_LIKELIEST]]
            score = self.score(sentence) if sentence else 0.0
            self._nodes[sentence] = Node(score, state, total, near.tolist(), gaze, path)

    def _forward(self, tokens: Sequence[int], slots: list[list[int]]) -> tuple[Floats, Floats]:
        model, start, stop = self._decoder, self._used, self._used + len(tokens)
        while stop > self._said.shape[3]:
            self._said = np.concatenate([self._said, np.empty_like(self._said)], axis=3)
        self._used = stop
        # Each token sees its own ancestors and no other branch.
        mask = np.full((len(tokens), stop), -np.inf, np.float32)
        for row, path in zip(mask, slots, strict=True):
            row[path] = 0
        rows = model.embeddings[list(tokens)] + model.positions[[len(path) - 1 for path in slots]]
        gazes = []
        for layer, (said, heard) in enumerate(zip(self._said, self._heard, strict=True)):
            own, cross, ffn = (
                f"layer_{layer}/{part}" for part in ("self_attention", "attention", "ffn")
            )
            mixed = model.linear(model.norm(rows, f"{own}/layer_norm"), f"{own}/linear_0")
            query, said[0, :, start:stop], said[1, :, start:stop] = self._by_head(mixed, 3)
            attended, _ = _attend(query, said[0, :, :stop], said[1, :, :stop], mask)
            rows = rows + model.linear(attended, f"{own}/linear_1")
            mixed = model.linear(model.norm(rows, f"{cross}/layer_norm"), f"{cross}/linear_0")
            attended, attention = _attend(self._by_head(mixed, 1)[0], heard[0], heard[1])
            gazes.append(attention[model.aligners[layer]])
            rows = rows + model.linear(attended, f"{cross}/linear_2")
            mixed = model.linear(model.norm(rows, f"{ffn}/layer_norm"), f"{ffn}/linear_0")
            rows = rows + model.linear(_gelu(mixed), f"{ffn}/linear_1")
        return model.norm(rows, "layer_norm"), np.concatenate(gazes).mean(0)

    def _by_head(self, rows: Floats, parts: int) -> Floats:
        return rows.reshape(len(rows), parts, self._decoder.heads, -1).transpose(1, 2, 0, 3)


def _times(rows: Floats, weight: Floats) -> Floats:
    if len(rows) > _FEW_ROWS:
        return rows @ weight.T
    # For a few rows BLAS spends longer repacking a large matrix than multiplying by it.
    blocks = weight.reshape(-1, _BLOCK, weight.shape[1]) @ np.ascontiguousarray(rows.T)
    return np.ascontiguousarray(blocks.reshape(-1, len(rows)).T)


def _attend(
    query: Floats, keys: Floats, values: Floats, mask: Floats | None = None
) -> tuple[Floats, Floats]:
    weights = (query * np.float32(query.shape[-1] ** -0.5)) @ keys.transpose(0, 2, 1)
    if mask is not None:
        weights += mask
    weights -= weights.max(-1, keepdims=True)
    np.exp(weights, out=weights)
    weights /= weights.sum(-1, keepdims=True)
    return (weights @ values).transpose(1, 0, 2).reshape(query.shape[1], -1), weights


def _gelu(rows: Floats) -> Floats:
    curved: Floats = 0.5 * rows * (1 + np.tanh(0.7978846 * rows * (1 + 0.044715 * rows * rows)))
    return curved
