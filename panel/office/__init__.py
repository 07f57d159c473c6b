"""The rest of the dispatcher's job: radio, telephone, traffic measures and the two books."""
