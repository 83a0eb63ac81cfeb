"""Equipment models as a network sees them: what one must offer, how it is found, and the rates that it gives."""
