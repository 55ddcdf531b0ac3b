"""Which part was in each position, since when and at what age. Plans and statistics both ask here."""
