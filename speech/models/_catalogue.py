"""The models that can be fetched by name, and where their files are."""

import re
from typing import NamedTuple
from urllib.parse import urlsplit

from speech import SpeechError
from speech.models._folder import SENTENCE_WEIGHTS, Kind

DEFAULTS = {
    Kind.WHISPER: "small.en",
    Kind.VOICE: "en_US-ljspeech-medium",
    Kind.SENTENCE: "all-MiniLM-L6-v2",
}
NOMINATOR = "tiny"  # it watches for MAYDAY beside a larger Whisper
# The voice that is used wherever it can be had. The default voice above stands in for it.
BEST_VOICE = "kokoro-af_heart"
# What is used, best first, of the models that were fetched without being asked for.
PREFERRED = (BEST_VOICE, *DEFAULTS.values(), "small")
_SMALL_VOSK = "vosk-model-small-en-us-0.15"
SUGGESTED = {
    "small.en": "Whisper, the default; a download of 970 MB",
    "small": "Whisper for any language, which is a little worse at English; 970 MB",
    "turbo": "Whisper large-v3-turbo, for a GPU; 1.6 GB",
    "base": "Whisper for a slow machine, 290 MB",
    "tiny": "Whisper for a very slow one, and the MAYDAY watch of the others; 150 MB",
    BEST_VOICE: "the default voice, 330 MB",
    DEFAULTS[Kind.VOICE]: "its quick stand-in, 64 MB; any Piper voice's name works",
    DEFAULTS[Kind.SENTENCE]: "notices a call for help that has no keyword, 23 MB",
    _SMALL_VOSK: "Vosk, English, 41 MB (also `vosk`)",
    "vosk-model-en-us-0.22-lgraph": "Vosk, English, larger",
}

_REVISIONS = {
    "tiny": "169d4a4341b33bc18d8881c4b69c2e104e1cc0af",
    "base": "e37978b90ca9030d5170a5c07aadb050351a65bb",
    "small": "973afd24965f72e36ca33b3055d56a652f456b4d",
    "small.en": "e8727524f962ee844a7319d92be39ac1bd25655a",
    "turbo": "41f01f3fe87f28c78e2fbf8b568835947dd65ed9",
    DEFAULTS[Kind.SENTENCE]: "751bff37182d3f1213fa05d7196b954e230abad9",
    DEFAULTS[Kind.VOICE]: "787e2bde51f316fdd6727dbe37b765f37c766413",
    BEST_VOICE: "1939ad2a8e416c0acfeecc08a694d14ef25f2231",
}
_OPENAI = re.compile(
    r"(?:(?:openai/)?whisper-)?(tiny|base|small|small\.en|(?:large-v3-)?turbo)", re.IGNORECASE
)
_CONVERTED = re.compile(r"(?:whisper-)?((?:tiny|base|small|medium)(?:\.en)?)")
_VOICE = re.compile(r"(([a-z]+)_[A-Z]+)-(\w+)-(\w+)")
_KOKORO = re.compile(r"kokoro-(a[fm]_[a-z]+)")  # its American voices
_VOSK_SITE = "https://alphacephei.com"


class Checksum(NamedTuple):
    algorithm: str  # hashlib's name, or "git" for the SHA-1 of a git blob
    digest: str


class Download(NamedTuple):
    url: str
    name: str
    checksum: Checksum
    size: int | None = None


class HubModel(NamedTuple):
    kind: Kind
    name: str  # of its folder, once installed
    repository: str
    files: tuple[str, ...]
    optional: tuple[str, ...] = ()
    revision: str = "main"


_VOSK = {
    _SMALL_VOSK: Checksum(
        "sha256", "30f26242c4eb449f948e42cb302dd7a686cb29a3423a8367f99ff41780942498"
    ),
    "vosk-model-en-us-0.22-lgraph": Checksum("md5", "2df36985f8ed8eb7b78476cadcdab48f"),
}


def official(source: str) -> HubModel | None:
    """A model at a pinned revision. Only these are fetched without being asked for."""
    model = on_the_hub(source)
    return model if model and model.name in _REVISIONS else None


def on_the_hub(source: str) -> HubModel | None:
    if whisper := _OPENAI.fullmatch(source):
        name = whisper[1].lower().removeprefix("large-v3-")
        repository = "openai/whisper-" + name.replace("turbo", "large-v3-turbo")
        files = "config.json", "generation_config.json", "tokenizer.json", "model.safetensors"
        return HubModel(Kind.WHISPER, name, repository, files, (), _REVISIONS[name])
    if whisper := _CONVERTED.fullmatch(source):
        return HubModel(
            Kind.WHISPER,
            whisper[1],
            f"Systran/faster-whisper-{whisper[1]}",
            ("config.json", "tokenizer.json", "model.bin"),
            ("preprocessor_config.json", "vocabulary.json", "vocabulary.txt"),
        )
    if source == DEFAULTS[Kind.SENTENCE]:
        paths = "tokenizer.json", f"onnx/{SENTENCE_WEIGHTS}"
        return HubModel(Kind.SENTENCE, source, f"Xenova/{source}", paths, (), _REVISIONS[source])
    if kokoro := _KOKORO.fullmatch(source):
        return HubModel(
            Kind.VOICE,
            source,
            "onnx-community/Kokoro-82M-v1.0-ONNX",
            (f"voices/{kokoro[1]}.bin", "tokenizer.json", "onnx/model.onnx"),
            revision=_REVISIONS[BEST_VOICE],
        )
    if voice := _VOICE.fullmatch(source):
        folder = voice.expand(r"\2/\1/\3/\4")
        return HubModel(
            Kind.VOICE,
            source,
            "rhasspy/piper-voices",
            (f"{folder}/{source}.onnx.json", f"{folder}/{source}.onnx"),
            (f"{folder}/MODEL_CARD",),
            _REVISIONS.get(source, "main"),
        )
    return None


def archive(source: str, mirror: str | None, sha256: str | None) -> Download:
    """A Vosk model by its name, or any archive by its URL."""
    source = _SMALL_VOSK if source == "vosk" else source
    if re.fullmatch(r"vosk-model-[\w.-]+", source) and not source.endswith(".zip"):
        url = f"{(mirror or _VOSK_SITE).rstrip('/')}/vosk/models/{source}.zip"
    elif source.startswith(("http://", "https://")):
        url = source
    else:
        raise SpeechError(f"{source}: no such file, folder or model; see `boxalarm models list`")
    if not (checksum := Checksum("sha256", sha256.lower()) if sha256 else _VOSK.get(source)):
        raise SpeechError(f"{url}: its checksum is not known; give it with --sha256")
    try:
        return Download(url, urlsplit(url).path.rpartition("/")[2], checksum)
    except ValueError as error:
        raise SpeechError(f"{url}: not a URL ({error})") from None
