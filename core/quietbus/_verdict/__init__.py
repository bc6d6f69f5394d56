"""The verdict on a study, and the notes that go with it."""
