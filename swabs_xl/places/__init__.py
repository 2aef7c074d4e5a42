"""Place names and road servers. Sees no cell, and no solve depends on it."""
