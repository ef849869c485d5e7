"""From a study's wells to the optimizer's variables, with their limits and symmetries."""
