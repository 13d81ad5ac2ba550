"""From a stand and a prescription to a checked marking with its verdict."""
