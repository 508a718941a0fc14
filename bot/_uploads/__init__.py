"""Calls uploaded by a trunked system's recorder, through rdio-scanner's API."""
