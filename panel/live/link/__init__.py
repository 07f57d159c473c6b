"""The link to a neighbouring panel over MQTT. docs/link.md describes its topics and messages."""
