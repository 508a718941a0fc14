"""Sentence templates, and the search for them among words. Nothing here knows of fires."""

from speech.understanding._matcher.chart import Chart, Match
from speech.understanding._matcher.grammar import Grammar, Template
from speech.understanding._matcher.nodes import OneOf
from speech.understanding._matcher.templates import TemplateError, parse

__all__ = ["Chart", "Grammar", "Match", "OneOf", "Template", "TemplateError", "parse"]
