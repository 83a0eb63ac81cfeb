"""Equipment models that give a failure rate; lifetime laws and their fitting."""
