"""OpenAI's Whisper, as Hugging Face publishes it, converted for CTranslate2 with NumPy alone."""

import json
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np
from ctranslate2.specs import WhisperSpec
from safetensors import safe_open
from tokenizers import Tokenizer

_SECONDS_A_TIMESTAMP = 0.02


def convert(source: Path, target: Path) -> None:
    """Write a faster-whisper folder with 8-bit weights, which is how they are run."""
    config = json.loads((source / "config.json").read_bytes())
    spec = WhisperSpec(
        config["encoder_layers"],
        config["encoder_attention_heads"],
        config["decoder_layers"],
        config["decoder_attention_heads"],
    )
    _Weights(source / "model.safetensors").fill(spec)

    generation = json.loads((source / "generation_config.json").read_bytes())
    spec.config.suppress_ids = generation["suppress_tokens"]
    spec.config.suppress_ids_begin = generation["begin_suppress_tokens"]
    spec.config.alignment_heads = generation["alignment_heads"]
    # An English-only model lists no languages.
    spec.config.lang_ids = sorted(generation.get("lang_to_id", {}).values())

    ids = Tokenizer.from_file(str(source / "tokenizer.json")).get_vocab()
    tokens = sorted(ids, key=ids.__getitem__)
    timestamps = range(config["vocab_size"] - len(tokens))
    spec.register_vocabulary(tokens + [f"<|{n * _SECONDS_A_TIMESTAMP:.2f}|>" for n in timestamps])

    spec.validate()
    spec.optimize(quantization="int8")
    spec.save(str(target))
    shutil.copyfile(source / "tokenizer.json", target / "tokenizer.json")


class _Weights:
    """Copies tensors, by Transformers' names, into the layers of a CTranslate2 specification."""

    def __init__(self, file: Path) -> None:
        self._file = file
        with safe_open(file, "numpy") as tensors:
            self._names = set(tensors.keys())

    def fill(self, spec: WhisperSpec) -> None:
        self._linear(spec.encoder.conv1, "encoder.conv1")
        self._linear(spec.encoder.conv2, "encoder.conv2")
        embeddings = self._tensor("decoder.embed_tokens.weight")
        spec.decoder.embeddings.weight = spec.decoder.projection.weight = embeddings
        for stack, name in ((spec.encoder, "encoder"), (spec.decoder, "decoder")):
            stack.position_encodings.encodings = self._tensor(f"{name}.embed_positions.weight")
            self._norm(stack.layer_norm, f"{name}.layer_norm")
            for number, layer in enumerate(stack.layer):
                at = f"{name}.layers.{number}"
                self._attention(layer.self_attention, f"{at}.self_attn", "q k v", "out")
                if name == "decoder":
                    self._attention(layer.attention, f"{at}.encoder_attn", "q", "k v", "out")
                self._norm(layer.ffn.layer_norm, f"{at}.final_layer_norm")
                self._linear(layer.ffn.linear_0, f"{at}.fc1")
                self._linear(layer.ffn.linear_1, f"{at}.fc2")

    def _attention(self, spec: Any, name: str, *fused: str) -> None:
        self._norm(spec.layer_norm, f"{name}_layer_norm")
        for linear, parts in zip(spec.linear, fused, strict=True):
            self._linear(linear, *(f"{name}.{part}_proj" for part in parts.split()))

    def _linear(self, spec: Any, *names: str) -> None:
        weights = [self._tensor(f"{name}.weight") for name in names]
        biases = [
            # The keys have none.
            self._tensor(f"{name}.bias")
            if f"model.{name}.bias" in self._names
            else np.zeros(len(weight), np.float32)
            for name, weight in zip(names, weights, strict=True)
        ]
        spec.weight, spec.bias = np.concatenate(weights), np.concatenate(biases)

    def _norm(self, spec: Any, name: str) -> None:
        spec.gamma, spec.beta = self._tensor(f"{name}.weight"), self._tensor(f"{name}.bias")

    def _tensor(self, name: str) -> Any:
        # Opened each time, or the mapped file would stay in memory beside its copy.
        with safe_open(self._file, "numpy") as tensors:
            return tensors.get_tensor(f"model.{name}").astype(np.float32, copy=False)


if __name__ == "__main__":
    convert(*map(Path, sys.argv[1:]))
