"""The claims of five papers, each measured for its page in docs/papers."""
