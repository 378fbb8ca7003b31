"""Stock assessment, run forecasts and the risk of harvest strategies."""
