"""Finds the likeliest sentences in a piece of audio, then tries rival words in the best of them.

A sentence's score is Whisper's log probability, plus the lexicon's rewards, less the pacer's costs.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from speech._hearing.decoder import Tokens, Tree
from speech._hearing.lexicon import Lexicon, Progress
from speech._hearing.pacing import Pace, Pacer

_WIDTH = 5
# In natural logs: a sentence this far behind the leader is dropped, as is a token this unlikely.
_BEAM = 7.0
_UNHEARD = -14.0
_RIVAL_BEAM = 10.0
_RIVALS_A_PLACE = 6
_CONTEXT = 2  # tokens after a rival phrase that still feel the change
_ROUNDS = 3


class _Draft(NamedTuple):
    promise: float = 0.0
    tokens: Tokens = ()
    letters: str = ""
    progress: Progress = Progress()
    pace: Pace = Pace()


class Search:
    def __init__(self, tree: Tree, lexicon: Lexicon, pacer: Pacer) -> None:
        self._tree, self._lexicon, self._pacer = tree, lexicon, pacer
        self._end = lexicon.spelling.end
        self._drafts: dict[Tokens, _Draft] = {(): _Draft()}
        self.scores: dict[Tokens, float] = {}

    @property
    def best(self) -> Tokens:
        return max(self.scores, key=self.scores.__getitem__)

    def explore(self, longest: int) -> None:
        """A beam search over sentences of at most `longest` tokens."""
        live = [_Draft()]
        for _ in range(longest):
            self.consider(draft.tokens for draft in live)
            longer = sorted((more for draft in live for more in self._longer(draft)), reverse=True)
            best = self.scores[self.best]
            if not longer or longer[0].promise < best - 1:
                return
            # Spellings that differ only in case or punctuation must not crowd out a real rival.
            distinct: dict[str, _Draft] = {}
            for draft in longer:
                if draft.promise < longer[0].promise - _BEAM or len(distinct) == _WIDTH:
                    break
                distinct.setdefault(draft.letters, draft)
            live = list(distinct.values())

    def consider(self, sentences: Iterable[Tokens]) -> None:
        """Score these as whole sentences."""
        sentences = list(sentences)
        self._tree.grow(sentences)
        for sentence in sentences:
            draft = self._draft(sentence)
            self.scores[sentence] = (
                self._tree.score((*sentence, self._end))
                + self._lexicon.earned(draft.progress)
                - self._pacer.final_cost(draft.pace)
            )

    def challenge(self) -> None:
        """Put each phrase's rivals in its place, and again if one of them wins."""
        for _ in range(_ROUNDS):
            best = self.best
            swaps = [
                (best[:start] + rival, stop)
                for start, stop, rivals in self._lexicon.places(best)
                for rival in self._audible(best, start, stop, rivals)
            ]
            whole = (*best, self._end)
            self._tree.grow((head + whole[stop : stop + _CONTEXT])[:-1] for head, stop in swaps)
            winners = []
            for head, stop in swaps:
                lead = self._so_far(head + whole[stop : stop + _CONTEXT])
                lead -= self._so_far(whole[: stop + _CONTEXT])
                if lead > 0:
                    winners.append((lead, head + best[stop:]))
                else:
                    self.scores.setdefault(head + best[stop:], self.scores[best] + lead)
            self.consider(sentence for _, sentence in sorted(winners)[-3:])
            if self.best == best:
                return

    def _audible(
        self, best: Tokens, start: int, stop: int, rivals: Sequence[Tokens]
    ) -> list[Tokens]:
        """The rivals whose beginnings fit well enough for the rest to be worth scoring."""
        floor = self._tree.score(best[:stop]) - _RIVAL_BEAM
        ranked = sorted((self._tree.ceiling(best[:start] + rival), rival) for rival in rivals)
        return [rival for score, rival in ranked[-_RIVALS_A_PLACE:] if score > floor]

    def _so_far(self, tokens: Tokens) -> float:
        if tokens[-1] == self._end:
            self.consider([tokens[:-1]])
            return self.scores[tokens[:-1]]
        draft = self._draft(tokens)
        return self._tree.score(tokens) + self._lexicon.earned(draft.progress) - draft.pace.cost

    def _draft(self, tokens: Tokens) -> _Draft:
        if tokens not in self._drafts:
            self._drafts[tokens] = next(self._extend(self._draft(tokens[:-1]), tokens[-1:]))
        return self._drafts[tokens]

    def _longer(self, draft: _Draft) -> Iterator[_Draft]:
        likeliest = self._tree[draft.tokens].likeliest
        tokens = sorted({*likeliest, *self._lexicon.suggest(draft.progress)} - {self._end})
        return self._extend(draft, tokens, _UNHEARD)

    def _extend(
        self, draft: _Draft, tokens: Sequence[int], least: float = float("-inf")
    ) -> Iterator[_Draft]:
        node = self._tree[draft.tokens]
        place = self._pacer.place(node.gaze)
        scores = self._tree.after(draft.tokens, tokens).tolist()
        for token, score in zip(tokens, scores, strict=True):
            if score > least:
                piece = self._lexicon.spelling.piece(token)
                progress = self._lexicon.advance(draft.progress, piece)
                pace = self._pacer.advance(draft.pace, place, piece.letters)
                promise = node.score + score + self._lexicon.promised(progress) - pace.cost
                letters = draft.letters + piece.letters
                yield _Draft(promise, (*draft.tokens, token), letters, progress, pace)
