"""From a maintenance log as people keep it to a tidy table. No statistics happen here."""
