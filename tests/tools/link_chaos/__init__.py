"""Kills brokers and panels and spoils their messages, while a checker looks on. See docs/link.md."""
