"""The live service: real clock, radio, chat and database, and staying up."""
